//! The SQLite database, which several processes may use at once.
//!
//! `schema` creates the tables, `rows` defines the stored types, and `tables` holds the
//! SQL.

mod completion;
mod imports;
mod rows;
mod schema;
mod tables;

pub use completion::Completion;
pub use rows::{
    CachedScan, GameId, GameRow, MANUAL_SOURCE, Play, Presence, Record, RecordId, SavedFilter,
};
pub use tables::Tables;

use crate::error::Result;
use schema::SCHEMA;
use std::path::Path;
use std::time::{Duration, SystemTime};
use tab_kit::database::{Backup, Database, Watcher};

const BACKUP_INTERVAL: Duration = Duration::from_secs(24 * 3600);

/// A connection to the library's database.
pub struct Store(Database);

impl Store {
    pub fn open(folder: &Path) -> Result<Self> {
        Ok(Self(Database::open(folder, SCHEMA)?))
    }

    pub fn read<T>(&mut self, read: impl FnOnce(&Tables<'_>) -> Result<T>) -> Result<T> {
        self.0.read(|db| read(&Tables(db)))
    }

    /// Runs `write` as one transaction, which is on disk when this returns. The flag in the result
    /// says whether any row changed.
    pub fn write<T>(&mut self, write: impl FnOnce(&Tables<'_>) -> Result<T>) -> Result<(T, bool)> {
        let before = self.0.connection().total_changes();
        let value = self.0.write(|db| write(&Tables(db)))?;
        Ok((value, self.0.connection().total_changes() != before))
    }

    /// A number that changes whenever another connection commits.
    pub fn data_version(&self) -> Result<i64> {
        Ok(self.0.connection().pragma_query_value(None, "data_version", |row| row.get(0))?)
    }

    /// Calls `on_commit` at once, and after any process has changed the store.
    pub fn watch(&self, on_commit: impl Fn() + Send + 'static) -> std::io::Result<Watcher> {
        self.0.watch(on_commit)
    }

    /// Takes a backup, unless the store in `folder` has one from the last 24 hours with at least
    /// half as many games.
    pub fn back_up_daily(&self, folder: &Path, games: usize) -> Result<()> {
        let is_fresh = |backup: Backup| {
            backup.taken().elapsed().is_ok_and(|age| age < BACKUP_INTERVAL)
                && 2 * backup.count() >= games
        };
        if !latest_backup(folder).is_some_and(is_fresh) {
            self.0.back_up(SystemTime::now(), games)?;
        }
        Ok(())
    }
}

fn latest_backup(folder: &Path) -> Option<Backup> {
    Backup::all(folder, SCHEMA).into_iter().next()
}

/// The latest backup, if the store in `folder` is damaged or emptied.
pub fn backup_to_restore(folder: &Path) -> Option<Backup> {
    let error = Database::open(folder, SCHEMA).err()?;
    if error.needs_backup() { latest_backup(folder) } else { None }
}
