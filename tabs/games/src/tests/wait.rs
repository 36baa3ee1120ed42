//! Waits for work on other threads.

use std::time::{Duration, Instant};

/// Polls `done` until it returns true. It panics after a minute.
#[track_caller]
pub fn wait_until(mut done: impl FnMut() -> bool) {
    let start = Instant::now();
    while !done() {
        assert!(start.elapsed() < Duration::from_secs(60), "timed out waiting for the condition");
        std::thread::sleep(Duration::from_millis(5));
    }
}
