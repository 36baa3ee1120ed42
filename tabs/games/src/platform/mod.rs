//! Everything that differs between operating systems.

mod gamepad;
mod launchers;
mod machine;
mod os;
mod process_tree;
mod quoting;
mod registry;
mod shortcut;
#[cfg(windows)]
mod windows;

pub use gamepad::{Gamepads, Press};
pub use launchers::{Launcher, Root};
pub use machine::{Machine, System};
pub use os::{changed_at, detach, open_link, real_path, start_elevated};
pub use process_tree::ProcessTree;
pub use quoting::{join_command, split_command, windows_arguments};
pub use registry::{Registry, UNINSTALL};
pub use shortcut::Shortcut;
