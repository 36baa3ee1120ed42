use std::{
    fs::{File, Metadata},
    io,
    os::{fd::AsRawFd as _, unix::process::CommandExt as _},
    path::{Path, PathBuf},
    process::Command,
};

/// The app's own program, as it was at the start. An upgrade may replace the file at any time.
pub struct Executable {
    path: PathBuf,
    file: Option<File>,
}

impl Executable {
    pub fn open(path: &Path) -> Self {
        let is_running = std::env::current_exe().is_ok_and(|own| own == path);
        let running = is_running.then(|| File::open("/proc/self/exe").ok()).flatten();
        Self { path: path.into(), file: running.or_else(|| File::open(path).ok()) }
    }

    pub fn metadata(&self) -> io::Result<Metadata> {
        self.file.as_ref().map_or_else(|| self.path.metadata(), File::metadata)
    }

    pub fn command(&self) -> io::Result<Command> {
        let held = self.file.as_ref().map(|file| format!("/proc/self/fd/{}", file.as_raw_fd()));
        if let Some(held) = held.filter(|held| Path::new(held).exists()) {
            let mut command = Command::new(held);
            command.arg0(&self.path);
            return Ok(command);
        }
        crate::platform::unchanged_program(&self.path, &self.metadata()?)
    }
}
