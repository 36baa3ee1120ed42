//! Measures the Games tab against its speed targets: `cargo bench -p tab-games`.

mod fixtures;
mod frames;
mod scans;

use frames::{open_tab, scrolling, slowest_click, slowest_keystroke};
use scans::{SCAN_HOME, scan_and_report};

const FRAME_AT_60_HZ_MS: f64 = 1000.0 / 60.0;
const SCAN_MEGABYTES: f64 = 100.0;

fn main() {
    if let Some(home) = std::env::var_os(SCAN_HOME) {
        return scan_and_report(home.as_ref());
    }
    println!("{:<48} {:>12} {:>12} {:>7}  target", "", "base", "measured", "ratio");
    let (_hosts, mut tabs): (Vec<_>, Vec<_>) = [500, 50_000].map(open_tab).into_iter().unzip();
    for layout in ["Cover grid", "Table"] {
        compare(
            &format!("{layout} scroll frame, 500 / 50,000"),
            "ms",
            scrolling(&mut tabs, layout, false),
            1.2,
        );
    }
    let all_selected = scrolling(&mut tabs, "Cover grid", true);
    compare("Scroll frame, all selected, 500 / 50,000", "ms", all_selected, 1.2);
    for (name, slowest) in [
        ("Slowest search keystroke, 50,000", slowest_keystroke(&mut tabs[1])),
        ("Slowest filter or order, 50,000", slowest_click(&mut tabs[1])),
    ] {
        compare(&format!("{name} / 60 Hz"), "ms", [FRAME_AT_60_HZ_MS, slowest], 1.0);
    }
    drop(tabs);

    let [small, large] = scans::measure_interleaved([1_000, 10_000].map(scans::manifests));
    compare(
        "First scan time, 1,000 / 10,000 manifests",
        "ms",
        [small.first_ms, large.first_ms],
        12.0,
    );
    compare(
        "First scan memory, 1,000 / 10,000 manifests",
        "MB",
        [small.growth_mb, large.growth_mb],
        12.0,
    );
    let [whole] = scans::measure_interleaved([scans::whole_library(5_000, 200_000_000)]);
    compare("Peak memory, limit / 5,000 Steam games", "MB", [SCAN_MEGABYTES, whole.peak_mb], 1.0);
    compare("Their first scan / second scan", "ms", [whole.first_ms, whole.second_ms], 0.1);
}

fn compare(name: &str, unit: &str, [small, large]: [f64; 2], target: f64) {
    let ratio = large / small;
    if ratio.is_nan() {
        return println!("{name:<48} not measured on this system");
    }
    let result = if ratio <= target { "met" } else { "MISSED" };
    println!(
        "{name:<48} {small:>9.2} {unit} {large:>9.2} {unit} {ratio:>6.2}x  {target}x {result}"
    );
}
