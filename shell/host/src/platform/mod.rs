//! The host's code that differs between operating systems.
//!
//! The `unix` and `windows` modules export the same names, and this module re-exports the set for
//! the target system, so callers need no `cfg`. The other modules are compiled on every system.

mod debugger;
mod hard_links;
mod locked_folders;
mod private_copy;
mod process_memory;
mod read_watch;
mod termination;
#[cfg(unix)]
mod unix;
mod upgrade_check;
#[cfg(windows)]
mod windows;

pub use debugger::{allow_debugger, await_debugger, debugger_advice};
pub use hard_links::HardLinked;
pub use locked_folders::unlock_folders;
pub use private_copy::{PrivateCopy, private_copy};
pub use process_memory::{can_read_process_memory, read_process_memory};
pub use read_watch::ReadWatch;
pub use termination::is_terminating;
#[cfg(unix)]
pub use unix::*;
#[cfg(windows)]
pub use windows::*;

use std::{
    io,
    path::{Path, PathBuf},
};

/// On Ctrl+C, a signal or a logout, runs `hook` on another thread before the process ends.
pub fn on_termination(hook: impl FnOnce() + Send + 'static) -> io::Result<()> {
    termination::add_hook(Box::new(hook), install_termination_handler)
}

/// Makes a path absolute and resolves its links. On Windows the result avoids the `\\?\` prefix,
/// which people and many programs do not understand.
pub fn real_path(path: &Path) -> io::Result<PathBuf> {
    let real = dunce::canonicalize(path)?;
    // A resolved path on a network drive always has the prefix, so use the path as it was given.
    if real.as_os_str().as_encoded_bytes().starts_with(br"\\?\") {
        return std::path::absolute(path);
    }
    Ok(real)
}

/// Whether file names that differ only in case usually name one file.
pub const FOLDS_CASE: bool = cfg!(any(windows, target_os = "macos"));
