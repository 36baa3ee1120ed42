//! Waits with a deadline.

use std::time::{Duration, Instant};

/// The longest that a test waits for anything. It only ends a hung test, and does not measure speed.
pub const TIMEOUT: Duration = Duration::from_secs(90);

/// Calls `attempt` until it returns a result. Panics after [`TIMEOUT`].
#[track_caller]
pub fn eventually<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(result) = attempt() {
            return result;
        }
        assert!(start.elapsed() < TIMEOUT, "gave up waiting for {what}");
        // The benchmarks time short waits, so those are polled often.
        let interval_ms = if start.elapsed().as_secs() < 2 { 1 } else { 20 };
        std::thread::sleep(Duration::from_millis(interval_ms));
    }
}

/// Calls `condition` until it holds. Panics after [`TIMEOUT`].
#[track_caller]
pub fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    eventually(what, || condition().then_some(()));
}
