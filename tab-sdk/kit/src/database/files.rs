//! File operations on the database: checking write access, copying and replacing.

use rusqlite::{Connection, MAIN_DB};
use std::io::ErrorKind::{NotFound, PermissionDenied, ReadOnlyFilesystem};
use std::path::{Path, PathBuf};

use super::error::{DatabaseError, Result};

/// The subfolder that holds backups.
pub const BACKUP_FOLDER: &str = "backups";
/// The suffixes of the files that SQLite keeps beside a database.
const SIDECAR_SUFFIXES: [&str; 2] = ["-wal", "-shm"];

fn with_suffix(database: &Path, suffix: &str) -> PathBuf {
    let mut name = database.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// Returns the folder or the database file, if either is read-only.
///
/// The database must not be used in place then. SQLite cannot even read in a read-only folder, and
/// it gives a read-only database sidecar files that stay read-only afterwards.
pub fn read_only_path(folder: &Path, database: &Path) -> Option<PathBuf> {
    let probe = tempfile::tempfile_in(folder);
    if probe.is_err_and(|error| matches!(error.kind(), PermissionDenied | ReadOnlyFilesystem)) {
        return Some(folder.to_owned());
    }
    // This goes through SQLite, because closing our own handle to the file would release all of
    // this process's locks on it.
    let is_read_only = Connection::open(database).and_then(|db| db.is_readonly(MAIN_DB));
    (is_read_only == Ok(true)).then(|| database.to_owned())
}

/// Repairs sidecar files that were created while the database was read-only.
pub fn make_sidecars_writable(database: &Path) {
    for path in SIDECAR_SUFFIXES.map(|suffix| with_suffix(database, suffix)) {
        if let (Ok(sidecar), Ok(main)) = (path.metadata(), database.metadata())
            && sidecar.permissions().readonly()
        {
            // If this fails, the next write reports the error.
            let _ = std::fs::set_permissions(path, main.permissions());
        }
    }
}

/// Copies a database and its write-ahead log, skipping missing files. Nothing may be writing to it.
pub fn copy(from: &Path, to: &Path) -> Result<()> {
    for suffix in ["", "-wal"] {
        let from = with_suffix(from, suffix);
        let to = with_suffix(to, suffix);
        let mut original = match std::fs::File::open(&from) {
            Err(error) if error.kind() == NotFound => continue,
            opened => opened
                .map_err(|error| DatabaseError::Open { path: from, reason: error.to_string() })?,
        };
        // `fs::copy` would also copy the permissions.
        let copied = std::fs::File::create(&to).and_then(|mut copy| {
            std::io::copy(&mut original, &mut copy)?;
            copy.sync_all()
        });
        copied.map_err(|source| DatabaseError::Write { path: to, source })?;
    }
    Ok(())
}

/// Writes a consistent copy of an open database to the backup folder. The file gets its final name
/// only once it is complete.
pub fn write_backup(db: &Connection, folder: &Path, name: &str) -> Result<()> {
    let folder = folder.join(BACKUP_FOLDER);
    let write_error = |source| DatabaseError::Write { path: folder.join(name), source };
    // The folder may exist already. Any other error also fails the next step.
    let _ = std::fs::create_dir(&folder);
    let copy = tempfile::NamedTempFile::new_in(&folder).map_err(write_error)?;
    // The path is passed as bytes, because it may not be UTF-8.
    db.execute("VACUUM INTO CAST(? AS TEXT)", [copy.path().as_os_str().as_encoded_bytes()])?;
    copy.as_file().sync_all().map_err(write_error)?;
    copy.persist(folder.join(name)).map_err(|error| write_error(error.error))?;
    Ok(())
}

/// Moves `database` to `broken_path`, and puts a copy of `backup` in its place.
pub fn replace(database: &Path, backup: &Path, broken_path: &Path) -> Result<()> {
    let write_error = |source| DatabaseError::Write { path: database.to_owned(), source };
    let fresh = with_suffix(database, ".restored");
    copy(backup, &fresh)?;
    for suffix in SIDECAR_SUFFIXES.into_iter().chain([""]) {
        match std::fs::rename(with_suffix(database, suffix), with_suffix(broken_path, suffix)) {
            Err(error) if error.kind() != NotFound => return Err(write_error(error)),
            _ => {}
        }
    }
    std::fs::rename(fresh, database).map_err(write_error)
}
