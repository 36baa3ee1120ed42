//! The time and memory of composing 10,000 parts, against 1,000.

use std::time::Instant;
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

/// The time of the whole, the time of the graph alone, and the peak of memory.
fn compose(count: usize) -> [f64; 3] {
    let (before, start) = (HEAP.current_usage(), Instant::now());
    HEAP.reset_peak_usage();
    let (parts, defined) = (parts(count), Instant::now());
    let container = Container::from_catalog(parts).unwrap();
    let graph = defined.elapsed();
    (0..count)
        .for_each(|at| assert_eq!(*container.get_named::<usize>(&at.to_string()).unwrap(), at));
    [
        start.elapsed().as_secs_f64() * 1e3,
        graph.as_secs_f64() * 1e3,
        (HEAP.peak_usage() - before) as f64 / 1e3,
    ]
}

fn main() {
    let rounds: Vec<_> = (0..40).map(|_| [1_000, 10_000].map(compose)).collect();
    println!("parts                                 1,000    10,000   ratio (at most 12)");
    for (at, what) in
        ["define, compose and create all, ms", "  of which the graph, ms", "peak memory, kB"]
            .into_iter()
            .enumerate()
    {
        let [small, large] =
            [0, 1].map(|size| rounds.iter().map(|round| round[size][at]).fold(f64::MAX, f64::min));
        println!("{what:34} {small:9.2} {large:9.2} {:7.1}", large / small);
    }
}
