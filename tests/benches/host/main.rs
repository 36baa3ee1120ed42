//! The plugin host's speed, as ratios within one run. `docs/benchmarks.md` gives the methods.
//!
//! Names given as arguments select measurements.

mod calls;
mod confinement;
mod frames;
mod pages;
mod stage;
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
    let all: [(&str, fn()); 10] = [
        ("frame", pages::without_a_display),
        ("window", pages::in_a_window),
        ("clicks", frames::clicks),
        ("confinement", confinement::cost),
        ("call", calls::call),
        ("inspector", frames::inspector),
        ("reloads", frames::reloads),
        ("start", windows::start_and_reload),
        ("idle", windows::idle),
        ("dev", windows::dev),
    ];
    for (_, measure) in all.iter().filter(|(name, _)| {
        arguments.is_empty() || arguments.iter().any(|argument| argument == name)
    }) {
        measure();
    }
}

fn median(mut times: Vec<Duration>) -> Duration {
    times.sort();
    times[times.len() / 2]
}

/// The median of each measurement, taken in turns so that a slow moment touches them all.
fn in_turns<const N: usize>(
    rounds: usize,
    mut round: impl FnMut() -> [Duration; N],
) -> [Duration; N] {
    let rounds: Vec<_> = (0..rounds).map(|_| round()).collect();
    std::array::from_fn(|at| median(rounds.iter().map(|round| round[at]).collect()))
}

fn report(what: &str, ours: Duration, baseline: Duration, target: f64) {
    let ratio = ours.div_duration_f64(baseline);
    let verdict = if ratio <= target { "" } else { "  MISSED" };
    println!(
        "{what:58} {ours:>10.1?} / {baseline:>10.1?} = {ratio:.3} (at most {target}){verdict}"
    );
}

fn report_untargeted(what: &str, ours: Duration, baseline: Duration) {
    println!(
        "{what:58} {ours:>10.1?} / {baseline:>10.1?} = {:.3}",
        ours.div_duration_f64(baseline)
    );
}

fn peer(id: &str, build: usize) -> Vec<u8> {
    patched(Libraries::rust("peer"), "@LABEL@", format!("@LABEL@ {id} {build} nobody"))
}
