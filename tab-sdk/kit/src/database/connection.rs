//! Opens a database and runs transactions on it.

use super::error::{DatabaseError, Result};
use super::{Schema, files};
use rusqlite::{Connection, TransactionBehavior};
use std::path::{Path, PathBuf};
use tempfile::TempDir;

/// An open database. To share it between threads, put it in a mutex.
pub struct Database {
    connection: Connection,
    pub(super) schema: Schema,
    pub(super) path: PathBuf,
    read_only: Option<ReadOnly>,
}

/// A read-only database is opened from a temporary copy.
struct ReadOnly {
    /// The original file or folder that cannot be written.
    cause: PathBuf,
    _copy: TempDir,
}

impl Database {
    /// Opens or creates the database in `folder`, which is usually `Storage::data_dir`.
    ///
    /// An older file is copied to `backups/format-N.sqlite`, and then migrated in one transaction.
    /// If the file or the folder is read-only, the database can still be read.
    pub fn open(folder: &Path, schema: Schema) -> Result<Self> {
        std::fs::create_dir_all(folder)
            .map_err(|source| DatabaseError::Write { path: folder.into(), source })?;
        let path = folder.join(schema.file);
        let marker = schema.change_marker(folder);
        // The marker is written only after a commit, so it shows that the file held data.
        let had_data = marker.exists() && path.exists();
        if had_data && path.metadata().is_ok_and(|file| file.len() == 0) {
            // Opening the file would make SQLite delete its log, which may be all that is left.
            return Err(DatabaseError::Emptied(path));
        }
        if !path.exists() {
            // Otherwise the next process would mistake the new file for an emptied one.
            _ = std::fs::remove_file(marker);
        }
        if let Some(cause) = files::read_only_path(folder, &path) {
            return Self::open_copy(&path, schema, cause);
        }
        files::make_sidecars_writable(&path);
        let opened = schema.open(&path, |db, format| match format {
            0 if had_data => Err(DatabaseError::Emptied(path.clone())),
            0 => Ok(()),
            // An older version of the plugin cannot open the upgraded file.
            _ => files::write_backup(db, folder, &format!("format-{format}.sqlite")),
        });
        let connection = opened.map_err(|error| error.while_opening(&path))?;
        Ok(Self { connection, schema, path, read_only: None })
    }

    /// Opens a file, such as a backup, for reading. The file itself is not migrated or changed.
    pub fn open_read_only(path: &Path, schema: Schema) -> Result<Self> {
        Self::open_copy(path, schema, path.into())
    }

    fn open_copy(path: &Path, schema: Schema, cause: PathBuf) -> Result<Self> {
        let folder = tempfile::tempdir()
            .map_err(|source| DatabaseError::Write { path: std::env::temp_dir(), source })?;
        let copy = folder.path().join(schema.file);
        files::copy(path, &copy)?;
        let connection =
            schema.open(&copy, |_, _| Ok(())).map_err(|error| error.while_opening(path))?;
        let read_only = Some(ReadOnly { cause, _copy: folder });
        Ok(Self { connection, schema, path: path.into(), read_only })
    }

    /// Fails, with the reason, if the database can only be read.
    pub fn check_writable(&self) -> Result<()> {
        match &self.read_only {
            Some(read_only) => Err(DatabaseError::ReadOnly(read_only.cause.clone())),
            None => Ok(()),
        }
    }

    /// The connection, for a single query. Make changes through [`Self::write`], or other processes
    /// are not told of them.
    pub fn connection(&self) -> &Connection {
        &self.connection
    }

    /// Runs `read` in one transaction, so that all its queries see the same data.
    pub fn read<T, E: From<DatabaseError>>(
        &mut self,
        read: impl FnOnce(&Connection) -> Result<T, E>,
    ) -> Result<T, E> {
        let transaction = self.connection.transaction().map_err(DatabaseError::from)?;
        self.schema.format(&transaction, &self.path)?;
        read(&transaction)
    }

    /// Like [`Self::read`], for loading the data after opening. A missing table or an unreadable
    /// value is then reported as damage.
    pub fn load<T>(&mut self, load: impl FnOnce(&Connection) -> rusqlite::Result<T>) -> Result<T> {
        let loaded: Result<T> = self.read(|db| Ok(load(db)?));
        loaded.map_err(|error| error.while_opening(&self.path))
    }

    /// Runs `write` in one transaction. On `Ok` the change is on disk, and on `Err` none of it is.
    pub fn write<T, E: From<DatabaseError>>(
        &mut self,
        write: impl FnOnce(&Connection) -> Result<T, E>,
    ) -> Result<T, E> {
        self.check_writable()?;
        let changes_before = self.connection.total_changes();
        let transaction = self
            .connection
            .transaction_with_behavior(TransactionBehavior::Immediate)
            .map_err(DatabaseError::from)?;
        // A newer version may have migrated the file since it was opened.
        self.schema.format(&transaction, &self.path)?;
        let value = write(&transaction)?;
        transaction.commit().map_err(DatabaseError::from)?;
        if self.connection.total_changes() != changes_before {
            // The commit has succeeded. If this fails, other processes notice the change later.
            let marker = self.schema.change_marker(self.folder());
            _ = std::fs::write(marker, std::process::id().to_string());
        }
        Ok(value)
    }

    pub(super) fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }
}
