//! Everything that differs between operating systems: folders and launchers' locations, processes,
//! command-line quoting, the registry, shortcut files and gamepads.

mod file_manager;
mod gamepad;
mod launchers;
mod machine;
mod os;
mod process_tree;
mod quoting;
mod registry;
mod shortcut;
mod shortcut_file;
#[cfg(windows)]
mod windows;

pub use file_manager::open_folder;
pub use gamepad::{GamepadAction, Gamepads};
pub use launchers::{Launcher, LauncherRoot};
pub use machine::{Machine, System};
pub use os::{changed_at, detach, open_link, real_path, start_elevated};
pub use process_tree::{GameHints, ProcessMark, ProcessTree, StopSignal};
pub use quoting::{join_command, split_command, windows_arguments};
pub use registry::{Registry, UNINSTALL};
pub use shortcut::Shortcut;
pub use shortcut_file::read_shortcut;
