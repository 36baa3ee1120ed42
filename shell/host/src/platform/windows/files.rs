//! The app's folders, and the permissions and identities of files.

use std::{
    fs::{File, Metadata},
    io,
    os::windows::fs::{MetadataExt as _, symlink_dir, symlink_file},
    path::{Path, PathBuf},
    time::{Duration, Instant},
};
use windows_sys::Win32::Foundation::{ERROR_ACCESS_DENIED, ERROR_SHARING_VIOLATION};

/// How long to keep retrying while another process has a file open.
const RETRY_TIMEOUT: Duration = Duration::from_secs(1);

/// The app's folders for configuration, data and the cache, in that order. As in most programs,
/// `APPDATA` and `LOCALAPPDATA` take precedence over the system's known folders.
pub fn own_folders(app: &str) -> Option<[PathBuf; 3]> {
    let from_env =
        |variable| std::env::var_os(variable).map(PathBuf::from).filter(|path| path.is_absolute());
    let known = directories::BaseDirs::new;
    let roaming = from_env("APPDATA").or_else(|| Some(known()?.data_dir().into()))?;
    let local = from_env("LOCALAPPDATA").or_else(|| Some(known()?.cache_dir().into()))?;
    let own = |base: &Path, name| base.join(app).join(name);
    Some([own(&roaming, "config"), own(&roaming, "data"), own(&local, "cache")])
}

/// Runs a file operation, and retries it while another process has the file open. A virus scanner,
/// an indexer or a second Tabshell often does so for a moment.
pub fn with_retries<T>(mut attempt: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    let start = Instant::now();
    loop {
        let error = match attempt() {
            Err(error) => error,
            done => return done,
        };
        let code = error.raw_os_error().unwrap_or_default().cast_unsigned();
        if ![ERROR_ACCESS_DENIED, ERROR_SHARING_VIOLATION].contains(&code) {
            return Err(error);
        }
        if start.elapsed() > RETRY_TIMEOUT {
            return Err(io::Error::new(
                error.kind(),
                format!("{error}; another program may have it open"),
            ));
        }
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// Creates a symbolic link of the kind that suits `target`: to a folder or to a file.
pub fn symlink(target: impl AsRef<Path>, link: impl AsRef<Path>) -> io::Result<()> {
    if target.as_ref().is_dir() { symlink_dir(target, link) } else { symlink_file(target, link) }
}

/// Does nothing, because folders in the user's profile are already private.
pub fn make_private(_: &Path) -> io::Result<()> {
    Ok(())
}

/// Does nothing, because files in the user's profile are already private.
pub fn restrict_to_owner(_: &File) {}

/// Always false, because Windows has no equivalent of `/dev/fd`.
pub fn is_piped_input(_: &Path) -> bool {
    false
}

/// Always true, because Windows has no equivalent of a `noexec` mount.
pub fn allows_execution(_: &Path) -> bool {
    true
}

/// Numbers that change when a file is rewritten or replaced, even if its length stays the same.
pub fn file_identity(file: &Metadata) -> [i64; 3] {
    [file.creation_time().cast_signed(), file.last_write_time().cast_signed(), 0]
}
