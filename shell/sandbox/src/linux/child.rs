//! The sandboxed process as its parent sees it: its memory, its descriptors and its root.

use rustix::{
    fs::{Mode, OFlags, ResolveFlags},
    io::{Errno, Result},
};
use std::{
    ffi::{CStr, OsStr},
    fs::{self, File},
    os::{
        fd::OwnedFd,
        unix::{ffi::OsStrExt as _, fs::FileExt as _},
    },
    path::{Path, PathBuf},
};

/// A child that has not been waited for, so that its process id cannot be reused.
pub struct Child {
    /// Its folder in `/proc`.
    pub folder: PathBuf,
    /// `None` if the system forbids reading other processes' memory.
    memory: Option<File>,
}

impl Child {
    pub fn new(pid: u32) -> Self {
        let folder = PathBuf::from(format!("/proc/{pid}"));
        let memory = File::options().read(true).write(true).open(folder.join("mem")).ok();
        Self { folder, memory }
    }

    fn memory(&self) -> Result<&File> {
        self.memory.as_ref().ok_or(Errno::PERM)
    }

    pub fn read(&self, address: u64, buffer: &mut [u8]) -> Result<()> {
        self.memory()?.read_exact_at(buffer, address).map_err(|_| Errno::FAULT)
    }

    pub fn write(&self, address: u64, bytes: &[u8]) -> Result<()> {
        self.memory()?.write_all_at(bytes, address).map_err(|_| Errno::FAULT)
    }

    /// Reads the path at `address`, and makes it absolute as the `*at` calls would for `folder`.
    pub fn path(&self, folder: i32, address: u64) -> Result<PathBuf> {
        let mut bytes = [0; libc::PATH_MAX as usize];
        let length = self.memory()?.read_at(&mut bytes, address).map_err(|_| Errno::FAULT)?;
        let text = CStr::from_bytes_until_nul(&bytes[..length]).map_err(|_| Errno::NAMETOOLONG)?;
        let path = Path::new(OsStr::from_bytes(text.to_bytes()));
        if text.is_empty() {
            return Err(Errno::NOENT);
        }
        if path.is_absolute() {
            return Ok(path.into());
        }
        let base = if folder == libc::AT_FDCWD { "cwd".into() } else { format!("fd/{folder}") };
        let base = fs::read_link(self.folder.join(base)).map_err(|_| Errno::BADF)?;
        Ok(base.join(path))
    }

    /// Opens the file behind one of the child's descriptors, without access to its contents.
    pub fn open_descriptor(&self, number: i32) -> Result<OwnedFd> {
        let path = self.folder.join(format!("fd/{number}"));
        rustix::fs::open(path, OFlags::PATH | OFlags::CLOEXEC, Mode::empty())
            .map_err(|_| Errno::BADF)
    }

    /// Opens `path` in the child's root, without access to its contents. An error therefore says
    /// nothing about the files that do not exist for the child.
    pub fn open_path(&self, path: &Path, flags: OFlags) -> Result<OwnedFd> {
        // The C library uses this form to change a file that it has already opened.
        let descriptor = path.strip_prefix("/proc/self/fd").ok().and_then(Path::to_str);
        if let Some(Ok(number)) = descriptor.map(str::parse) {
            return self.open_descriptor(number);
        }
        let common = OFlags::PATH | OFlags::CLOEXEC;
        let root = rustix::fs::open(self.folder.join("root"), common, Mode::empty())?;
        let resolve = ResolveFlags::IN_ROOT | ResolveFlags::NO_MAGICLINKS;
        let open = || rustix::fs::openat2(&root, path, common | flags, Mode::empty(), resolve);
        // The kernel gives up on a path with `..` if anything is renamed while it looks.
        std::iter::repeat_with(open)
            .take(16)
            .find(|result| !matches!(result, Err(Errno::AGAIN)))
            .unwrap_or(Err(Errno::AGAIN))
    }

    pub fn has_thread(&self, id: i32) -> bool {
        self.folder.join(format!("task/{id}")).exists()
    }

    pub fn thread_count(&self) -> u64 {
        // A folder has two links, and one more for each folder in it.
        let links = rustix::fs::stat(self.folder.join("task")).map_or(0, |task| task.st_nlink);
        (links as u64).saturating_sub(2)
    }
}
