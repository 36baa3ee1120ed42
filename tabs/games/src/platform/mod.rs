//! Everything that differs between operating systems.

mod gamepad;
mod launchers;
mod machine;
mod os;
mod process_tree;

pub use gamepad::{Gamepads, Press};
pub use launchers::{Launcher, Root};
pub use machine::{Machine, System};
pub use os::{changed_at, detach, join_command, real_path, split_command};
pub use process_tree::ProcessTree;
