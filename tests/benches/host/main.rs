//! Benchmarks of the plugin host. Most results are a ratio to a baseline from the same run.
//! `docs/benchmarks.md` gives the methods.
//!
//! Arguments select benchmarks by name. With none, all of them run.

mod calls;
mod confinement;
mod frames;
mod headless;
mod index;
mod paced;
mod pages;
mod windows;

use std::time::Duration;
use tabshell_tests::{Libraries, patched};

fn main() {
    let arguments: Vec<_> =
        std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    if arguments == [calls::ECHO] {
        return calls::echo();
    }
    tab_protocol::allocator::keep_freed_blocks(tab_protocol::allocator::TYPICAL_FRAME_BYTES);
    let all: [(&str, fn()); 13] = [
        ("frame", pages::without_a_display),
        ("paced", paced::keys_at_60_hz),
        ("window", pages::in_a_window),
        ("eframe_host", pages::in_an_eframe_host),
        ("clicks", frames::clicks),
        ("confinement", confinement::cost),
        ("call", calls::call),
        ("inspector", frames::inspector),
        ("index", index::search_and_check),
        ("reloads", frames::reloads),
        ("start", windows::start_and_reload),
        ("idle", windows::idle),
        ("dev", windows::dev),
    ];
    for (name, measure) in all {
        if arguments.is_empty() || arguments.iter().any(|argument| argument == name) {
            measure();
        }
    }
}

fn median(mut times: Vec<Duration>) -> Duration {
    times.sort();
    times[times.len() / 2]
}

/// Runs `round` repeatedly, and returns the median of each of its measurements.
/// Interleaving them means that a temporary slowdown of the machine affects them all equally.
fn interleaved_medians<const N: usize>(
    rounds: usize,
    mut round: impl FnMut() -> [Duration; N],
) -> [Duration; N] {
    let rounds: Vec<_> = (0..rounds).map(|_| round()).collect();
    std::array::from_fn(|at| median(rounds.iter().map(|round| round[at]).collect()))
}

/// Prints `measured / baseline`, and marks it if it exceeds `target`.
fn report(what: &str, measured: Duration, baseline: Duration, target: f64) {
    let ratio = measured.div_duration_f64(baseline);
    let marker = if ratio <= target { "" } else { "  MISSED" };
    println!(
        "{what:58} {measured:>10.1?} / {baseline:>10.1?} = {ratio:.3} (at most {target}){marker}"
    );
}

fn report_without_target(what: &str, measured: Duration, baseline: Duration) {
    println!(
        "{what:58} {measured:>10.1?} / {baseline:>10.1?} = {:.3}",
        measured.div_duration_f64(baseline)
    );
}

/// The `peer` fixture with this id and build number.
fn peer(id: &str, build: usize) -> Vec<u8> {
    patched(Libraries::rust("peer"), "@LABEL@", format!("@LABEL@ {id} {build} nobody"))
}
