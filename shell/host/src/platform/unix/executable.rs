//! Starts helpers from the same executable as the running shell.

use super::files::file_identity;
use crate::platform::upgrade_check::command_if_unchanged;
use std::{
    fs::{File, Metadata},
    io,
    os::{fd::AsRawFd as _, unix::process::CommandExt as _},
    path::{Path, PathBuf},
    process::Command,
};

/// The app's executable. It is kept open, because an upgrade may replace the file at any time.
pub struct Executable {
    path: PathBuf,
    file: Option<File>,
}

impl Executable {
    pub fn open(path: &Path) -> Self {
        let is_running = std::env::current_exe().is_ok_and(|own| own == path);
        // `/proc/self/exe` is the running executable, even if `path` has been replaced already.
        if is_running && let Ok(file) = File::open("/proc/self/exe") {
            return Self { path: path.into(), file: Some(file) };
        }
        Self { path: path.into(), file: File::open(path).ok() }
    }

    pub fn metadata(&self) -> io::Result<Metadata> {
        self.file.as_ref().map_or_else(|| self.path.metadata(), File::metadata)
    }

    /// Returns a command that runs the executable as it was when opened. Without `/proc`, this
    /// fails if the file has been replaced.
    pub fn command(&self) -> io::Result<Command> {
        let by_descriptor =
            self.file.as_ref().map(|file| format!("/proc/self/fd/{}", file.as_raw_fd()));
        if let Some(program) = by_descriptor
            && Path::new(&program).exists()
        {
            let mut command = Command::new(program);
            command.arg0(&self.path);
            return Ok(command);
        }
        command_if_unchanged(&self.path, &self.metadata()?, file_identity)
    }
}
