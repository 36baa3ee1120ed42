//! Finds a file's other names.

use std::{fs::Metadata, path::Path};

/// Identifies a file that has more than one name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct HardLinked {
    device: u64,
    inode: u64,
}

impl HardLinked {
    /// `None` unless `path` itself is a plain file with several names.
    pub fn at(path: &Path) -> Option<Self> {
        path.symlink_metadata().ok().filter(Metadata::is_file).as_ref().and_then(Self::of)
    }

    #[cfg(unix)]
    fn of(file: &Metadata) -> Option<Self> {
        use std::os::unix::fs::MetadataExt as _;
        if file.nlink() > 1 { Some(Self { device: file.dev(), inode: file.ino() }) } else { None }
    }

    /// Only the sandbox needs to know, and this system has none.
    #[cfg(not(unix))]
    fn of(_: &Metadata) -> Option<Self> {
        None
    }
}
