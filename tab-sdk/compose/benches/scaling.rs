//! Compares the time and memory needed to compose 10,000 parts with those for 1,000.

use std::time::Instant;
use tab_compose::{Container, ExportDef, ImportDef, PartDef};

#[global_allocator]
static HEAP: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

/// Defines `count` parts. Each part except the first imports two earlier ones.
fn parts(count: usize) -> Vec<PartDef> {
    let import = |index: usize| ImportDef::of::<usize>().named(index.to_string());
    let part = |index: usize| {
        let mut builder = PartDef::from_fn(format!("part {index}"), move |_| Ok(index));
        if index > 0 {
            builder = builder.imports([import(index / 2), import(index / 3)]);
        }
        let export = ExportDef::of::<usize, usize>(|number| number).named(index.to_string());
        builder.export(export).build()
    };
    (0..count).map(part).collect()
}

struct Measurement {
    total_ms: f64,
    graph_ms: f64,
    peak_memory_kb: f64,
}

/// Defines `count` parts, builds their graph, and creates them all.
fn measure(count: usize) -> Measurement {
    let memory_before = HEAP.current_usage();
    let start = Instant::now();
    HEAP.reset_peak_usage();
    let parts = parts(count);
    let graph_start = Instant::now();
    let container = Container::from_catalog(parts).unwrap();
    let graph_time = graph_start.elapsed();
    for index in 0..count {
        assert_eq!(*container.get_named::<usize>(&index.to_string()).unwrap(), index);
    }
    Measurement {
        total_ms: start.elapsed().as_secs_f64() * 1e3,
        graph_ms: graph_time.as_secs_f64() * 1e3,
        peak_memory_kb: (HEAP.peak_usage() - memory_before) as f64 / 1e3,
    }
}

fn main() {
    let rounds: Vec<_> = (0..40).map(|_| (measure(1_000), measure(10_000))).collect();
    let print_row = |label: &str, field: fn(&Measurement) -> f64| {
        let small = rounds.iter().map(|(small, _)| field(small)).fold(f64::MAX, f64::min);
        let large = rounds.iter().map(|(_, large)| field(large)).fold(f64::MAX, f64::min);
        println!("{label:34} {small:9.2} {large:9.2} {:7.1}", large / small);
    };
    println!("parts                                 1,000    10,000   ratio (at most 12)");
    print_row("define, compose and create all, ms", |measured| measured.total_ms);
    print_row("  of which the graph, ms", |measured| measured.graph_ms);
    print_row("peak memory, kB", |measured| measured.peak_memory_kb);
}
