//! The database as files: whether they can be written, and copying or replacing them.

use rusqlite::{Connection, MAIN_DB};
use std::io::ErrorKind::{NotFound, PermissionDenied, ReadOnlyFilesystem};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

/// What SQLite keeps beside a database.
const COMPANIONS: [&str; 2] = ["-wal", "-shm"];

fn beside(database: &Path, suffix: &str) -> PathBuf {
    let mut name = database.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// The folder or the file, if one of them cannot be written.
///
/// SQLite cannot even read in such a folder, and gives a read-only file companions that stay
/// read-only after it.
pub fn obstacle(folder: &Path, database: &Path) -> Option<PathBuf> {
    let probe = tempfile::tempfile_in(folder);
    if probe.is_err_and(|error| matches!(error.kind(), PermissionDenied | ReadOnlyFilesystem)) {
        return Some(folder.to_owned());
    }
    // Closing a file that we opened ourselves would drop this process's locks on it.
    let is_read_only = Connection::open(database).and_then(|db| db.is_readonly(MAIN_DB));
    (is_read_only == Ok(true)).then(|| database.to_owned())
}

/// Makes companions writable that were left by a time when the database was not.
pub fn unlock_companions(database: &Path) {
    for path in COMPANIONS.map(|suffix| beside(database, suffix)) {
        if let (Ok(companion), Ok(main)) = (path.metadata(), database.metadata())
            && companion.permissions().readonly()
        {
            // If this fails, the next write says so.
            let _ = std::fs::set_permissions(path, main.permissions());
        }
    }
}

/// Copies a database that nobody is writing to, with its log. A missing one gives no copy.
pub fn copy(from: &Path, to: &Path) -> Result<()> {
    for suffix in ["", "-wal"] {
        let (from, to) = (beside(from, suffix), beside(to, suffix));
        let mut original = match std::fs::File::open(&from) {
            Err(error) if error.kind() == NotFound => continue,
            opened => {
                opened.map_err(|error| Error::Open { path: from, reason: error.to_string() })?
            }
        };
        // Not `fs::copy`, which would also copy the permissions.
        let copied = std::fs::File::create(&to).and_then(|mut copy| {
            std::io::copy(&mut original, &mut copy)?;
            copy.sync_all()
        });
        copied.map_err(|source| Error::Write { path: to, source })?;
    }
    Ok(())
}

/// Puts a copy of `backup` in the place of `database`, which moves to `aside`.
pub fn replace(database: &Path, backup: &Path, aside: &Path) -> Result<()> {
    let failed = |source| Error::Write { path: database.to_owned(), source };
    let fresh = beside(database, ".restored");
    copy(backup, &fresh)?;
    for suffix in COMPANIONS.into_iter().chain([""]) {
        match std::fs::rename(beside(database, suffix), beside(aside, suffix)) {
            Err(error) if error.kind() != NotFound => return Err(failed(error)),
            _ => {}
        }
    }
    std::fs::rename(fresh, database).map_err(failed)
}
