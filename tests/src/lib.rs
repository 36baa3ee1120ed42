//! What the end-to-end tests and the benchmarks share. They run on Linux and Windows.
//!
//! A [`TestHome`] isolates the app from the developer's files and desktop. The app then runs as a
//! command, in a simulated [`Window`], or in a real window on a [`Display`]. Its plugins come from
//! [`Libraries`], or are stand-ins that the test controls: [`Scripted`] and [`FakePlugin`].

#![doc(hidden)]

mod environment;
mod fake_plugin;
mod libraries;
#[cfg_attr(unix, path = "unix/mod.rs")]
#[cfg_attr(windows, path = "windows/mod.rs")]
mod os;
mod process;
mod project;
mod test_home;
mod test_index;
mod wait;
mod web_server;
mod window;

pub use fake_plugin::{Connection, FakePlugin, triangles};
pub use libraries::{Libraries, Scripted, contract, patched};
pub use os::{Display, children_of, is_alive, signal};
pub use process::{Outcome, Running};
pub use project::Project;
pub use test_home::TestHome;
pub use test_index::TestIndex;
pub use wait::{TIMEOUT, eventually, wait_until};
pub use web_server::{Misbehaviour, WebServer, https_server};
pub use window::Window;

/// Asserts that `text` contains `part`, and shows both if not.
#[track_caller]
pub fn assert_has(text: impl AsRef<str>, part: &str) {
    let text = text.as_ref();
    assert!(text.contains(part), "{part:?} is not in:\n{text}");
}
