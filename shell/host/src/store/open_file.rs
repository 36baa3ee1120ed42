//! Opens a path once, so that the file that is checked is the file that is used.
//!
//! A plugin can replace a file with a link at any moment. Code that handles a path that a plugin
//! can influence therefore opens it first, checks [`OpenFile::real_path`], and then reads the same
//! descriptor.

use crate::platform;
use std::{
    ffi::OsStr,
    fs::{self, File, Metadata},
    io::{self, Seek as _},
    path::{Component, Path, PathBuf},
};

/// How often to open a file again if another program replaces it while it is being opened.
const ATTEMPTS: usize = 8;

/// A regular file or a folder that is open for reading.
#[derive(Debug)]
pub struct OpenFile {
    file: File,
    metadata: Metadata,
    path: PathBuf,
    real_path: PathBuf,
}

impl OpenFile {
    /// Opens `path`, following symlinks. Pipes, devices, sockets and links such as
    /// `/proc/self/fd/3` are refused. This never blocks on a pipe.
    pub fn open(path: &Path) -> io::Result<Self> {
        Self::new(path, || platform::open_for_reading(path))
    }

    /// Opens a file or folder inside this folder. Links and `..` are refused. An empty path gives
    /// this folder again.
    pub fn open_beneath(&self, relative: &Path) -> io::Result<Self> {
        if !relative.components().all(|component| matches!(component, Component::Normal(_))) {
            return Err(io::Error::new(io::ErrorKind::InvalidInput, "it is outside the folder"));
        }
        if relative.as_os_str().is_empty() {
            return Self::new(&self.path, || self.file.try_clone());
        }
        let open = || platform::open_beneath(&self.file, &self.real_path, relative);
        Self::new(&self.path.join(relative), open)
    }

    /// Like [`Self::open_beneath`] for a folder, but first creates the folders that are missing.
    pub fn create_folders(&self, relative: &Path) -> io::Result<Self> {
        let mut folder = self.open_beneath(Path::new(""))?;
        for name in relative {
            folder = match folder.open_beneath(name.as_ref()) {
                Err(error) if error.kind() == io::ErrorKind::NotFound => {
                    fs::create_dir_all(folder.entry(name))?;
                    folder.open_beneath(name.as_ref())?
                }
                opened => opened?,
            };
        }
        if !folder.metadata.is_dir() {
            return Err(io::ErrorKind::NotADirectory.into());
        }
        Ok(folder)
    }

    /// A path to one name in this folder, which is valid while the folder is open. The entry itself
    /// may be a link, so use the path only with calls that do not follow one, such as `rename`.
    pub fn entry(&self, name: &OsStr) -> PathBuf {
        platform::path_through_open_folder(&self.file, &self.real_path).join(name)
    }

    /// Lists this folder.
    pub fn entries(&self) -> io::Result<fs::ReadDir> {
        fs::read_dir(platform::path_through_open_folder(&self.file, &self.real_path))
    }

    fn new(path: &Path, open: impl Fn() -> io::Result<File>) -> io::Result<Self> {
        for _ in 0..ATTEMPTS {
            let file = open()?;
            let metadata = file.metadata()?;
            if !metadata.is_file() && !metadata.is_dir() {
                let reason = "it is not a regular file or a folder";
                return Err(io::Error::new(io::ErrorKind::InvalidInput, reason));
            }
            if let Some(real_path) = platform::path_of_open_file(&file, path)? {
                return Ok(Self { file, metadata, path: path.into(), real_path });
            }
        }
        Err(io::Error::other("another program keeps replacing it"))
    }

    /// The path as it was given. It may lead elsewhere by now, so use it only as a name.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Where the file was when it was opened, without links. Check access against this path.
    pub fn real_path(&self) -> &Path {
        &self.real_path
    }

    /// The file's metadata when it was opened.
    pub fn metadata(&self) -> &Metadata {
        &self.metadata
    }

    /// The file, positioned at its start.
    pub fn reader(&self) -> io::Result<&File> {
        (&self.file).rewind()?;
        Ok(&self.file)
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;
    use crate::platform::symlink;
    use std::os::fd::AsRawFd as _;

    #[test]
    fn an_open_file_keeps_its_content_and_real_path_when_its_link_changes() {
        let root = tempfile::tempdir().unwrap();
        let path = |name| root.path().canonicalize().unwrap().join(name);
        fs::write(path("first"), "first").unwrap();
        fs::write(path("second"), "second").unwrap();
        symlink("first", path("link")).unwrap();
        let file = OpenFile::open(&path("link")).unwrap();
        fs::remove_file(path("link")).unwrap();
        symlink("second", path("link")).unwrap();
        assert_eq!(file.real_path(), path("first"));
        for _ in 0..2 {
            assert_eq!(io::read_to_string(file.reader().unwrap()).unwrap(), "first");
        }

        let folder = OpenFile::open(&path("")).unwrap();
        let opens = |name| folder.open_beneath(Path::new(name)).is_ok();
        assert_eq!(["first", "link", "..", "/"].map(opens), [true, false, false, false]);
    }

    #[test]
    fn pipes_devices_and_descriptors_are_refused() {
        let root = tempfile::tempdir().unwrap();
        let pipe = root.path().join("pipe");
        rustix::fs::mkfifoat(rustix::fs::CWD, &pipe, rustix::fs::Mode::RWXU).unwrap();
        let held = tempfile::tempfile().unwrap();
        let descriptor = format!("/proc/self/fd/{}", held.as_raw_fd());
        for path in [pipe, "/dev/null".into(), descriptor.into()] {
            assert!(OpenFile::open(&path).is_err(), "{path:?}");
        }
    }
}
