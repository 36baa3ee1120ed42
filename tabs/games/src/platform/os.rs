//! Files, commands and processes, where the standard library leaves a difference.

use std::fs::Metadata;
use std::path::{Path, PathBuf};
use std::process::Command;

pub fn is_executable(path: &Path) -> bool {
    #[cfg(unix)]
    let permitted = |file: &Metadata| std::os::unix::fs::MetadataExt::mode(file) & 0o111 != 0;
    #[cfg(not(unix))]
    let permitted = |_: &Metadata| true;
    path.metadata().is_ok_and(|file| file.is_file() && permitted(&file))
}

/// Lets a game outlive us, and keeps a Ctrl+C in our terminal away from it.
pub fn detach(command: &mut Command) {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    #[cfg(windows)]
    {
        const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;
        std::os::windows::process::CommandExt::creation_flags(command, CREATE_NEW_PROCESS_GROUP);
    }
}

/// Splits a typed command line at spaces outside quotes. Nothing is expanded.
pub fn split_command(line: &str) -> Result<Vec<String>, shell_words::ParseError> {
    // On Windows a backslash separates folders and escapes nothing.
    if cfg!(windows) {
        shell_words::split(&line.replace('\\', r"\\"))
    } else {
        shell_words::split(line)
    }
}

/// The inverse of [`split_command`].
pub fn join_command(command: &[String]) -> String {
    if cfg!(windows) {
        let quote = |word: &String| format!("\"{}\"", word.replace('"', "\"'\"'\""));
        command.iter().map(quote).collect::<Vec<_>>().join(" ")
    } else {
        shell_words::join(command)
    }
}

/// Resolves links, so that two spellings of a folder compare equal.
pub fn real_path(path: &Path) -> std::io::Result<PathBuf> {
    let real = path.canonicalize()?;
    // Windows answers with a `\\?\C:` prefix, which many programs do not understand.
    match real.to_str().and_then(|text| text.strip_prefix(r"\\?\")) {
        Some(plain) if !plain.starts_with("UNC") => Ok(plain.into()),
        _ => Ok(real),
    }
}

/// When a file last changed in any way, since the Unix epoch.
pub fn changed_at(file: &Metadata) -> Option<std::time::Duration> {
    // Unlike the modification time, no copy or backup tool can set this one back.
    #[cfg(unix)]
    {
        use std::os::unix::fs::MetadataExt as _;
        Some(std::time::Duration::new(file.ctime().try_into().ok()?, file.ctime_nsec() as u32))
    }
    #[cfg(not(unix))]
    file.modified().ok()?.duration_since(std::time::UNIX_EPOCH).ok()
}
