//! Decides when the wishlist is backed up, and restores its games.

use jiff::Timestamp;
use rusqlite::{Connection, OpenFlags};
use std::fmt;
use std::path::Path;
use tab_kit::database;

use super::connection::Database;
use super::schema::SCHEMA;
use super::snapshot::read_revision;
use crate::error::Result;
use crate::text::format_count;

/// A backup of the wishlist. Its count is its number of games.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Backup(database::Backup);

impl fmt::Display for Backup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let time =
            Timestamp::try_from(self.0.taken()).unwrap_or_default().strftime("%Y-%m-%d %H:%M");
        let games = format_count(self.0.count(), "game");
        write!(f, "the backup of {time} UTC, with {games}")
    }
}

impl Backup {
    /// The backups of the wishlist in `folder`, the latest first.
    pub fn all(folder: &Path) -> Vec<Self> {
        database::Backup::all(folder, SCHEMA).into_iter().map(Self).collect()
    }

    pub fn latest(folder: &Path) -> Option<Self> {
        Self::all(folder).into_iter().next()
    }

    fn revision(&self) -> rusqlite::Result<i64> {
        read_revision(&Connection::open_with_flags(
            self.0.path(),
            OpenFlags::SQLITE_OPEN_READ_ONLY,
        )?)
    }

    /// Restores the backup's games, and returns how many were restored. Nothing is erased: a
    /// working database gains the games that it lacks, and a broken one is renamed.
    pub fn restore(&self, folder: &Path) -> Result<usize> {
        let saved = Database::open_copy_of(self.0.path())?.snapshot();
        match Database::open(folder, || ()) {
            Ok(database) => database.write(|transaction| transaction.add_missing(&saved)),
            Err(error) if error.needs_backup() => {
                self.0.replace_database()?;
                Ok(saved.items.len())
            }
            Err(error) => Err(error),
        }
    }
}

impl Database {
    /// The latest backup, if this database has never been written to. The backup must then come
    /// from an earlier database that was lost.
    pub fn backup_to_offer(&self) -> Option<Backup> {
        if self.snapshot().revision != 0 {
            return None;
        }
        Backup::latest(&self.folder)
    }

    /// Takes a backup, unless the latest backup is up to date.
    pub fn back_up(&self, now: Timestamp) -> Result<()> {
        let db = self.db.lock();
        let snapshot = self.snapshot();
        let is_current = |latest: Backup| {
            latest.0.count() == snapshot.items.len() && latest.revision() == Ok(snapshot.revision)
        };
        if !Backup::latest(&self.folder).is_some_and(is_current) {
            db.back_up(now.try_into().unwrap_or(std::time::UNIX_EPOCH), snapshot.items.len())?;
        }
        Ok(())
    }
}
