use std::{
    fs::{File, Metadata},
    io,
    os::windows::fs::{MetadataExt as _, symlink_dir, symlink_file},
    path::{Path, PathBuf},
    time::{Duration, Instant},
};
use windows_sys::Win32::Foundation::{ERROR_ACCESS_DENIED, ERROR_SHARING_VIOLATION};

/// How long another process may be in the way.
const PATIENCE: Duration = Duration::from_secs(1);

/// The folders for configuration, data and the cache. The variables go first, as with most programs.
pub fn own_folders() -> Option<[PathBuf; 3]> {
    let named =
        |variable| std::env::var_os(variable).map(PathBuf::from).filter(|it| it.is_absolute());
    let known = directories::BaseDirs::new;
    let roaming = named("APPDATA").or_else(|| Some(known()?.data_dir().into()))?;
    let local = named("LOCALAPPDATA").or_else(|| Some(known()?.cache_dir().into()))?;
    let own = |base: &Path, name| base.join("tabshell").join(name);
    Some([own(&roaming, "config"), own(&roaming, "data"), own(&local, "cache")])
}

/// Does something to a file that a virus scanner, an indexer or a second Tabshell may have open for
/// a moment, which here makes it fail.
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
        } else if start.elapsed() > PATIENCE {
            return Err(io::Error::new(
                error.kind(),
                format!("{error}; another program may have it open"),
            ));
        }
        std::thread::sleep(Duration::from_millis(10));
    }
}

pub fn symlink(target: impl AsRef<Path>, link: impl AsRef<Path>) -> io::Result<()> {
    if target.as_ref().is_dir() { symlink_dir(target, link) } else { symlink_file(target, link) }
}

/// Folders in the user's profile are closed to others already.
pub fn make_private(_: &Path) -> io::Result<()> {
    Ok(())
}

pub fn keep_to_owner(_: &File) {}

pub fn is_piped_input(_: &Path) -> bool {
    false
}

pub fn allows_code(_: &Path) -> bool {
    true
}

/// Differs between two builds even where a tool kept the length.
pub fn file_identity(file: &Metadata) -> [i64; 3] {
    [file.creation_time().cast_signed(), file.last_write_time().cast_signed(), 0]
}
