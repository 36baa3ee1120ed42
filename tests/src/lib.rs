//! What the end-to-end tests and the benchmarks share. They run on Linux and Windows.

#![doc(hidden)]

mod libraries;
#[cfg_attr(unix, path = "unix/mod.rs")]
#[cfg_attr(windows, path = "windows/mod.rs")]
mod os;
mod project;
mod puppet;
mod test_home;
mod window;

pub use libraries::{Libraries, Scripted, contract, patched};
pub use os::{Display, children_of, is_alive, signal};
pub use project::Project;
pub use puppet::{Line, Puppet, triangles};
pub use test_home::{Outcome, Running, TestHome};
pub use window::Window;

use std::time::{Duration, Instant};

/// Tries until there is a result. The limit is no measure of speed; it only ends a hung test.
#[track_caller]
pub fn eventually<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(result) = attempt() {
            return result;
        }
        assert!(start.elapsed() < Duration::from_secs(90), "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(if start.elapsed().as_secs() < 2 {
            1
        } else {
            20
        }));
    }
}

/// Asserts that `text` contains `part`, and shows both if not.
#[track_caller]
pub fn assert_has(text: impl AsRef<str>, part: &str) {
    let text = text.as_ref();
    assert!(text.contains(part), "{part:?} is not in:\n{text}");
}
