//! Opens files whose paths another process may be changing.
//!
//! Linux 5.6 and later resolve each path in one step, with `openat2`. Other systems use a fallback.

use rustix::fs::{Mode, OFlags};
use std::{
    fs::{self, File},
    io,
    os::{fd::AsRawFd as _, unix::fs::MetadataExt as _},
    path::{Path, PathBuf},
};

/// Without `NONBLOCK`, opening a named pipe would wait for a writer.
const READ: OFlags =
    OFlags::RDONLY.union(OFlags::NONBLOCK).union(OFlags::NOCTTY).union(OFlags::CLOEXEC);

/// Opens a file or folder for reading, without blocking. Symlinks are followed, but a link in
/// `/proc` never gives one of this process's own descriptors.
pub fn open_for_reading(path: &Path) -> io::Result<File> {
    #[cfg(target_os = "linux")]
    if let Some(result) = openat2(rustix::fs::CWD, path, rustix::fs::ResolveFlags::NO_MAGICLINKS) {
        return result;
    }
    Ok(rustix::fs::open(fs::canonicalize(path)?, READ | OFlags::NOFOLLOW, Mode::empty())?.into())
}

/// Opens a file or folder inside `folder` for reading, without blocking or following any link.
/// `relative` must consist of plain names.
pub fn open_beneath(folder: &File, _folder_path: &Path, relative: &Path) -> io::Result<File> {
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::ResolveFlags as Resolve;
        let resolve = Resolve::BENEATH | Resolve::NO_SYMLINKS | Resolve::NO_MAGICLINKS;
        if let Some(result) = openat2(folder, relative, resolve) {
            return result;
        }
    }
    open_name_by_name(folder, relative)
}

fn open_name_by_name(folder: &File, relative: &Path) -> io::Result<File> {
    let mut file = folder.try_clone()?;
    for name in relative {
        file = rustix::fs::openat(&file, name, READ | OFlags::NOFOLLOW, Mode::empty())?.into();
    }
    Ok(file)
}

/// Returns `None` if the kernel, or a container's filter, does not offer the call.
#[cfg(target_os = "linux")]
fn openat2(
    folder: impl std::os::fd::AsFd,
    path: &Path,
    resolve: rustix::fs::ResolveFlags,
) -> Option<io::Result<File>> {
    use rustix::io::Errno;
    match rustix::fs::openat2(folder, path, READ, Mode::empty(), resolve) {
        Err(Errno::NOSYS | Errno::PERM) => None,
        result => Some(result.map(File::from).map_err(Into::into)),
    }
}

/// The path, without links, of a file that was opened as `opened_as`. Returns `None` if the file
/// has been moved or deleted meanwhile.
pub fn path_of_open_file(file: &File, opened_as: &Path) -> io::Result<Option<PathBuf>> {
    let path = if cfg!(target_os = "linux") {
        fs::read_link(descriptor_path(file))?
    } else {
        fs::canonicalize(opened_as)?
    };
    let open = file.metadata()?;
    let is_same_file = |found: fs::Metadata| (found.dev(), found.ino()) == (open.dev(), open.ino());
    Ok(path.symlink_metadata().is_ok_and(is_same_file).then_some(path))
}

/// A path that leads to this open folder. On Linux it does so even if the folder is moved.
pub fn path_through_open_folder(folder: &File, real_path: &Path) -> PathBuf {
    if cfg!(target_os = "linux") { descriptor_path(folder) } else { real_path.into() }
}

fn descriptor_path(file: &File) -> PathBuf {
    format!("/proc/self/fd/{}", file.as_raw_fd()).into()
}

/// Whether the file's permissions let the user write to it.
pub fn may_write(path: &Path) -> bool {
    rustix::fs::access(path, rustix::fs::Access::WRITE_OK).is_ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fallback_follows_no_link() {
        let root = tempfile::tempdir().unwrap();
        fs::create_dir(root.path().join("folder")).unwrap();
        fs::write(root.path().join("folder/file"), "").unwrap();
        std::os::unix::fs::symlink("folder", root.path().join("link")).unwrap();
        std::os::unix::fs::symlink("file", root.path().join("folder/link")).unwrap();
        let root = File::open(root.path()).unwrap();
        let opens = |path| open_name_by_name(&root, Path::new(path)).is_ok();
        assert_eq!(["folder/file", "link/file", "folder/link"].map(opens), [true, false, false]);
    }
}
