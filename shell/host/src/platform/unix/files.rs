//! The app's folders, and the permissions and identities of files.

use std::{
    fs::{File, Metadata},
    io,
    os::unix::fs::{MetadataExt as _, PermissionsExt as _},
    path::{Path, PathBuf},
};

/// The app's folders for configuration, data and the cache, in that order.
pub fn own_folders(app: &str) -> Option<[PathBuf; 3]> {
    let project = directories::ProjectDirs::from("", "", app)?;
    Some([project.config_dir(), project.data_dir(), project.cache_dir()].map(Into::into))
}

/// Runs a file operation once. Only Windows needs retries, because there an open file is locked.
pub fn with_retries<T>(mut attempt: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    attempt()
}

/// Makes a file accessible only to its owner, if its file system supports that.
pub fn restrict_to_owner(file: &File) {
    let _ = file.set_permissions(std::fs::Permissions::from_mode(0o600));
}

/// Makes a folder accessible only to its owner.
pub fn make_private(folder: &Path) -> io::Result<()> {
    std::fs::set_permissions(folder, std::fs::Permissions::from_mode(0o700))
}

/// Whether `path` names a read-only file descriptor, such as the pipe from bash's `<(command)`.
pub fn is_piped_input(path: &Path) -> bool {
    let is_read_only = |link: Metadata| link.mode() & 0o600 == 0o400;
    (path.starts_with("/dev/fd") || path.starts_with("/proc/self/fd"))
        && path.symlink_metadata().is_ok_and(is_read_only)
}

/// Whether libraries in the folder can be loaded, which a `noexec` mount prevents.
pub fn allows_execution(folder: &Path) -> bool {
    #[cfg(target_os = "linux")]
    let is_noexec =
        |system: rustix::fs::StatVfs| system.f_flag.contains(rustix::fs::StatVfsMountFlags::NOEXEC);
    #[cfg(not(target_os = "linux"))]
    let is_noexec = |_| false;
    !rustix::fs::statvfs(folder).is_ok_and(is_noexec)
}

/// Numbers that change when a file is rewritten or replaced, even if its length and modification
/// time stay the same: its inode and the time of its last status change.
pub fn file_identity(file: &Metadata) -> [i64; 3] {
    [file.ino() as i64, file.ctime(), file.ctime_nsec()]
}
