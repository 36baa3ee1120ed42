//! File and process operations that the standard library does not make portable.

use std::fs::Metadata;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Child, Command};

pub fn is_executable(path: &Path) -> bool {
    #[cfg(unix)]
    let permitted = |file: &Metadata| std::os::unix::fs::MetadataExt::mode(file) & 0o111 != 0;
    #[cfg(not(unix))]
    let permitted = |_: &Metadata| true;
    path.metadata().is_ok_and(|file| file.is_file() && permitted(&file))
}

/// Lets a game keep running after Tabshell exits, and keeps a Ctrl+C in Tabshell's terminal from
/// reaching it.
pub fn detach(command: &mut Command) {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    #[cfg(windows)]
    {
        const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;
        // The helper process has some of Windows' error dialogs turned off, and a game should not
        // inherit that.
        const CREATE_DEFAULT_ERROR_MODE: u32 = 0x0400_0000;
        let flags = CREATE_NEW_PROCESS_GROUP | CREATE_DEFAULT_ERROR_MODE;
        std::os::windows::process::CommandExt::creation_flags(command, flags);
    }
}

/// Opens a link in the program that handles its scheme. On Unix, `start` is called to run an opener
/// such as `xdg-open`.
pub fn open_link(
    url: &str,
    start: impl Fn(&mut Command) -> io::Result<Child>,
) -> Result<Option<Child>, String> {
    #[cfg(unix)]
    let opened = open::commands(url).iter_mut().find_map(|command| start(command).ok()).map(Some);
    #[cfg(windows)]
    let opened = {
        drop(start);
        super::windows::open(url, &[], None).ok().map(|()| None)
    };
    let remedy =
        if cfg!(windows) { "the game's launcher" } else { "xdg-utils and the game's launcher" };
    opened.ok_or_else(|| {
        format!("nothing on this system opens links such as {url}. Install {remedy}.")
    })
}

/// If `spawn_error` says that a program needs administrator rights on Windows, starts the program
/// through the elevation prompt. Any other error is returned unchanged.
pub fn start_elevated(
    spawn_error: io::Error,
    command: &[String],
    folder: Option<&Path>,
) -> io::Result<()> {
    #[cfg(windows)]
    const ERROR_ELEVATION_REQUIRED: i32 = 740;
    #[cfg(windows)]
    if let (Some(ERROR_ELEVATION_REQUIRED), [program, arguments @ ..]) =
        (spawn_error.raw_os_error(), command)
    {
        return super::windows::open(program, arguments, folder);
    }
    let _ = (command, folder);
    Err(spawn_error)
}

/// Resolves links, so that two spellings of a folder compare equal.
pub fn real_path(path: &Path) -> io::Result<PathBuf> {
    let real = dunce::canonicalize(path)?;
    // Many programs do not understand the `\\?\` paths that Windows gives to network drives.
    if real.as_os_str().as_encoded_bytes().starts_with(br"\\?\") {
        return std::path::absolute(path);
    }
    Ok(real)
}

/// When a file last changed in any way, since the Unix epoch.
pub fn changed_at(file: &Metadata) -> Option<std::time::Duration> {
    // Unlike the modification time, the status change time cannot be set back by a copy or backup
    // tool.
    #[cfg(unix)]
    {
        use std::os::unix::fs::MetadataExt as _;
        Some(std::time::Duration::new(file.ctime().try_into().ok()?, file.ctime_nsec() as u32))
    }
    #[cfg(not(unix))]
    file.modified().ok()?.duration_since(std::time::UNIX_EPOCH).ok()
}
