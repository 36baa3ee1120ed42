//! Detects that an upgrade has replaced the app's executable while the app is running.

use std::{fs::Metadata, io, path::Path, process::Command};

/// Returns a command that runs `path`, or an error if that file is no longer the one that
/// `at_start` describes. A helper started from a newer executable might not understand this shell.
///
/// `file_identity` is the system's function of that name. Only its first number is compared, which
/// changes when the file is replaced.
pub(super) fn command_if_unchanged(
    path: &Path,
    at_start: &Metadata,
    file_identity: fn(&Metadata) -> [i64; 3],
) -> io::Result<Command> {
    let fingerprint = |file: &Metadata| (file_identity(file)[0], file.len(), file.modified().ok());
    if fingerprint(&path.metadata()?) != fingerprint(at_start) {
        return Err(io::Error::other("the app has been updated; close it and start it again"));
    }
    Ok(Command::new(path))
}
