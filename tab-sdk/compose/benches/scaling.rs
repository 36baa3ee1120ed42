//! The time and memory of composing 10,000 parts, against 1,000.

use std::time::{Duration, Instant};
use tab_compose::{Container, ExportDef, ImportDef, PartDef};

#[global_allocator]
static HEAP: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

/// Each part imports two earlier ones.
fn parts(count: usize) -> Vec<PartDef> {
    let part = |at: usize| {
        let earlier = [at / 2, at / 3].into_iter().filter(|_| at > 0);
        let imports = earlier.map(|earlier| ImportDef::of::<usize>().named(earlier.to_string()));
        let export = ExportDef::of::<usize, usize>(|number| number).named(at.to_string());
        PartDef::from_fn(format!("part {at}"), move |_| Ok(at))
            .imports(imports)
            .export(export)
            .build()
    };
    (0..count).map(part).collect()
}

fn compose(count: usize) -> (Duration, usize) {
    let (parts, before) = (parts(count), HEAP.current_usage());
    HEAP.reset_peak_usage();
    let start = Instant::now();
    let container = Container::from_catalog(parts).unwrap();
    let measured = (start.elapsed(), HEAP.peak_usage() - before);
    assert!(container.graph().rejections().is_empty());
    measured
}

fn main() {
    let rounds: Vec<_> = (0..40).map(|_| [compose(1_000), compose(10_000)]).collect();
    let [small, large] = [0, 1].map(|size| rounds.iter().map(|round| round[size]).min().unwrap());
    println!(
        "compose 1,000 parts: {:.2?}, {} kB; 10,000: {:.2?}, {} kB",
        small.0,
        small.1 / 1000,
        large.0,
        large.1 / 1000
    );
    println!(
        "time {:.1}x, memory {:.1}x (at most 12x)",
        large.0.div_duration_f64(small.0),
        large.1 as f64 / small.1 as f64
    );
}
