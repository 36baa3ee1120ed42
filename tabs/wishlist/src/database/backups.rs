//! Creates, lists, prunes and restores backups.

use jiff::civil::DateTime;
use rusqlite::{Connection, OpenFlags};
use std::cmp::Reverse;
use std::fmt;
use std::path::{Path, PathBuf};

use super::connection::{DATABASE_FILE, Database};
use super::files::{self, BACKUP_FOLDER};
use super::snapshot::read_revision;
use crate::error::Result;
use crate::text::format_count;

const DAYS_KEPT: usize = 5;
const TIME_FORMAT: &str = "%Y-%m-%d-%H%M%S%.3f";

/// A backup file. Its name holds its time and its number of games.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Backup {
    path: PathBuf,
    /// In UTC.
    taken: DateTime,
    games: usize,
}

impl fmt::Display for Backup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let time = self.taken.strftime("%Y-%m-%d %H:%M");
        let games = format_count(self.games, "game");
        write!(f, "the backup of {time} UTC, with {games}")
    }
}

impl Backup {
    /// The backups of the wishlist in `folder`, the latest first.
    pub fn all(folder: &Path) -> Vec<Self> {
        let entries = std::fs::read_dir(folder.join(BACKUP_FOLDER)).into_iter().flatten().flatten();
        let mut backups: Vec<_> =
            entries.filter_map(|entry| Self::from_path(entry.path())).collect();
        backups.sort_by_key(|backup| Reverse(backup.taken));
        backups
    }

    pub fn latest(folder: &Path) -> Option<Self> {
        Self::all(folder).into_iter().next()
    }

    fn from_path(path: PathBuf) -> Option<Self> {
        let name = path.file_name()?.to_str()?.strip_prefix("wishlist-")?;
        let (taken, games) = name.strip_suffix("-games.sqlite")?.rsplit_once('-')?;
        let taken = DateTime::strptime(TIME_FORMAT, taken).ok()?;
        let games = games.parse().ok()?;
        Some(Self { path, taken, games })
    }

    fn revision(&self) -> rusqlite::Result<i64> {
        read_revision(&Connection::open_with_flags(&self.path, OpenFlags::SQLITE_OPEN_READ_ONLY)?)
    }

    /// Restores the backup's games, and returns how many were restored. Nothing is erased: a
    /// working database gains the games that it lacks, and a broken one is renamed.
    pub fn restore(&self, folder: &Path) -> Result<usize> {
        let saved = Database::open_copy_of(&self.path)?.snapshot();
        match Database::open(folder, || ()) {
            Ok(database) => database.write(|transaction| transaction.add_missing(&saved)),
            Err(error) if error.needs_backup() => {
                let stamp = jiff::Timestamp::now().strftime(TIME_FORMAT);
                let broken_path = folder.join(format!("broken-{stamp}.sqlite"));
                files::replace(&folder.join(DATABASE_FILE), &self.path, &broken_path)?;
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
    pub fn back_up(&self, now: jiff::Timestamp) -> Result<()> {
        let db = self.db.lock();
        let snapshot = self.snapshot();
        let is_current = |latest: Backup| {
            latest.games == snapshot.items.len() && latest.revision() == Ok(snapshot.revision)
        };
        if self.check_writable().is_err()
            || snapshot.items.is_empty()
            || Backup::latest(&self.folder).is_some_and(is_current)
        {
            return Ok(());
        }
        // A file that was emptied while it was open must not become the latest backup.
        read_revision(&db)?;
        let taken = now.strftime(TIME_FORMAT);
        let games = snapshot.items.len();
        files::write_backup(&db, &self.folder, &format!("wishlist-{taken}-{games}-games.sqlite"))?;
        for backup in expired_backups(&Backup::all(&self.folder)) {
            // Another process may have deleted the file already.
            let _ = std::fs::remove_file(&backup.path);
        }
        Ok(())
    }
}

/// The backups to delete. Each recent day keeps its last backup and the one with the most games, so
/// that a mistaken removal cannot push out the good backup.
fn expired_backups(latest_first: &[Backup]) -> Vec<&Backup> {
    let mut expired_backups = Vec::new();
    for (age, day) in latest_first.chunk_by(|a, b| a.taken.date() == b.taken.date()).enumerate() {
        let fullest = day.iter().min_by_key(|backup| Reverse(backup.games));
        let is_kept = |it: &&Backup| age < DAYS_KEPT && (*it == &day[0] || Some(*it) == fullest);
        expired_backups.extend(day.iter().filter(|backup| !is_kept(backup)));
    }
    expired_backups
}
