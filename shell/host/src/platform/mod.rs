//! Everything that differs between systems.

mod debugger;
mod process_memory;
mod termination;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

pub use debugger::{allow_debugger, await_debugger, debugger_advice};
pub use process_memory::{borrow_from, can_borrow_from};
pub use termination::{is_terminating, on_termination};
#[cfg(unix)]
pub use unix::*;
#[cfg(windows)]
pub use windows::*;

use std::{
    fs::Metadata,
    io,
    path::{Path, PathBuf},
    process::Command,
};

/// Where a program cannot be started by its descriptor, one that has been replaced is refused.
fn unchanged_program(path: &Path, at_start: &Metadata) -> io::Result<Command> {
    let mark = |file: &Metadata| (file_identity(file)[0], file.len(), file.modified().ok());
    if mark(&path.metadata()?) != mark(at_start) {
        return Err(io::Error::other("Tabshell has been updated; close it and start it again"));
    }
    Ok(Command::new(path))
}

/// A copy of a library that a rebuild cannot overwrite. Drop it once it is loaded.
pub struct PrivateCopy {
    pub path: PathBuf,
    _owner: Box<dyn std::any::Any>,
}

/// Where the system has no anonymous files. One that cannot be deleted while it is loaded is
/// swept away by a later helper.
#[cfg(not(target_os = "linux"))]
pub fn private_copy(library: &std::path::Path) -> std::io::Result<PrivateCopy> {
    let folder = std::env::temp_dir().join("tabshell-libraries");
    std::fs::create_dir_all(&folder)?;
    for old in std::fs::read_dir(&folder)?.flatten() {
        let age =
            old.metadata().and_then(|old| old.created()).ok().and_then(|at| at.elapsed().ok());
        if age.is_some_and(|age| age.as_secs() > 10) {
            let _ = std::fs::remove_file(old.path());
        }
    }
    let mut copy =
        tempfile::Builder::new().suffix(std::env::consts::DLL_SUFFIX).tempfile_in(folder)?;
    std::io::copy(&mut std::fs::File::open(library)?, &mut copy)?;
    let path = copy.into_temp_path();
    Ok(PrivateCopy { path: path.to_path_buf(), _owner: Box::new(path) })
}

/// Where the path leads, spelt as people and other programs would.
pub fn real_path(path: &Path) -> io::Result<PathBuf> {
    let real = dunce::canonicalize(path)?;
    // On Windows, a network drive's paths have no plain form but the one that was given.
    if real.as_os_str().as_encoded_bytes().starts_with(br"\\?\") {
        return std::path::absolute(path);
    }
    Ok(real)
}

/// Whether file names that differ only in case usually name one file.
pub const FOLDS_CASE: bool = cfg!(any(windows, target_os = "macos"));
