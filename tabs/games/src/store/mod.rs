//! The SQLite database, which several processes may use at once.
//!
//! `schema` opens and migrates the file, `rows` defines the stored types, and `tables` holds the
//! SQL.

mod rows;
mod schema;
mod tables;

pub use rows::{CachedScan, GameId, GameRow, MANUAL_SOURCE, Play, Presence, Record, RecordId};
pub use tables::Tables;

use crate::error::{Error, Result};
use notify::Watcher as _;
use rusqlite::{Connection, TransactionBehavior};
use std::path::{Path, PathBuf};

const DATABASE: &str = "library.db";
/// A file that is rewritten after each commit, for other processes to watch. Watching the database
/// would not work, because its files change before a commit can be read.
const MARKER: &str = "library.changed";

/// A connection to the library's database.
pub struct Store {
    connection: Connection,
    path: PathBuf,
}

impl Store {
    pub fn open(folder: &Path) -> Result<Self> {
        let path = folder.join(DATABASE);
        std::fs::create_dir_all(folder)
            .map_err(|error| Error::Unopenable { path: path.clone(), cause: error.to_string() })?;
        check_not_emptied(&path)?;
        Ok(Self { connection: schema::open(&path)?, path })
    }

    pub fn read<T>(&mut self, read: impl FnOnce(&Tables<'_>) -> Result<T>) -> Result<T> {
        read(&Tables(&*self.connection.transaction()?))
    }

    /// Runs `write` as one transaction, which is on disk when this returns. The flag in the result
    /// says whether any row changed.
    pub fn write<T>(&mut self, write: impl FnOnce(&Tables<'_>) -> Result<T>) -> Result<(T, bool)> {
        let before = self.connection.total_changes();
        let transaction =
            self.connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
        schema::check_version(&transaction, &self.path)?;
        let value = write(&Tables(&transaction))?;
        transaction.commit()?;
        let changed = self.connection.total_changes() != before;
        if changed {
            // The commit has succeeded. If this write fails, other processes notice the change
            // later.
            _ = std::fs::write(self.path.with_file_name(MARKER), std::process::id().to_string());
        }
        Ok((value, changed))
    }

    /// A number that changes whenever another connection commits.
    pub fn data_version(&self) -> Result<i64> {
        Ok(self.connection.pragma_query_value(None, "data_version", |row| row.get(0))?)
    }
}

/// Fails if the database has had a commit and is now an empty file. SQLite would take that for a new
/// database, and delete its log, which may be all that is left.
fn check_not_emptied(path: &Path) -> Result<()> {
    let marker = path.with_file_name(MARKER);
    let had_commit = marker.exists();
    match path.metadata() {
        Ok(file) if had_commit && file.len() == 0 => return Err(Error::Emptied(path.into())),
        // Otherwise the next process would mistake the new file for an emptied one.
        Err(_) if had_commit => _ = std::fs::remove_file(marker),
        _ => {}
    }
    Ok(())
}

/// Calls `on_commit` after any process has changed the store in `folder`, until dropped.
pub fn watch(
    folder: &Path,
    on_commit: impl Fn() + Send + 'static,
) -> notify::Result<notify::RecommendedWatcher> {
    let mut watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
        if event.is_ok_and(|event| {
            event.need_rescan() || event.paths.iter().any(|path| path.ends_with(MARKER))
        }) {
            on_commit();
        }
    })?;
    watcher.watch(folder, notify::RecursiveMode::NonRecursive)?;
    Ok(watcher)
}
