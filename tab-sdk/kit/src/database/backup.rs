//! Takes, lists, prunes and restores backups.

use super::error::{DatabaseError, Result};
use super::files::{self, BACKUP_FOLDER};
use super::{Database, Schema};
use jiff::{Timestamp, civil::DateTime, tz::TimeZone};
use std::cmp::Reverse;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

const DAYS_KEPT: usize = 5;
const TIME_FORMAT: &str = "%Y-%m-%d-%H%M%S%.3f";

/// A file in the `backups` folder beside a database. Its name holds its time and its count.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Backup {
    path: PathBuf,
    database: Box<Path>,
    taken: Timestamp,
    count: usize,
}

impl Backup {
    /// The backups of the database in `folder`, the latest first.
    pub fn all(folder: &Path, schema: Schema) -> Vec<Self> {
        let parse = |path: PathBuf| {
            let name =
                path.file_name()?.to_str()?.strip_prefix(schema.stem())?.strip_prefix('-')?;
            let name = name.strip_suffix(&format!("-{}.sqlite", schema.counted))?;
            let (taken, count) = name.rsplit_once('-')?;
            let taken =
                TimeZone::UTC.to_timestamp(DateTime::strptime(TIME_FORMAT, taken).ok()?).ok()?;
            let count = count.parse().ok()?;
            Some(Self { path, database: folder.join(schema.file).into(), taken, count })
        };
        let entries = std::fs::read_dir(folder.join(BACKUP_FOLDER)).into_iter().flatten().flatten();
        let mut backups: Vec<_> = entries.filter_map(|entry| parse(entry.path())).collect();
        backups.sort_by_key(|backup| Reverse(backup.taken));
        backups
    }

    /// The file, which [`Database::open_read_only`] can open.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// When it was taken.
    pub fn taken(&self) -> SystemTime {
        self.taken.try_into().unwrap_or(SystemTime::UNIX_EPOCH)
    }

    /// The count that was given to [`Database::back_up`].
    pub fn count(&self) -> usize {
        self.count
    }

    /// Puts a copy of this backup in the place of a database that
    /// [needs one](DatabaseError::needs_backup). That file is kept, as `broken-TIME.sqlite`.
    pub fn replace_database(&self) -> Result<()> {
        let name = format!("broken-{}.sqlite", Timestamp::now().strftime(TIME_FORMAT));
        files::replace(&self.database, &self.path, &self.database.with_file_name(name))
    }

    fn day(&self) -> jiff::civil::Date {
        TimeZone::UTC.to_datetime(self.taken).date()
    }
}

impl Database {
    /// Takes a backup. `count` says how much the database holds, such as its number of notes. An
    /// empty or read-only database is not backed up.
    ///
    /// The last five days with backups each keep their last one and the one with the highest count,
    /// so that a mistaken removal cannot push out the good backup.
    pub fn back_up(&self, now: SystemTime, count: usize) -> Result<()> {
        if count == 0 || self.check_writable().is_err() {
            return Ok(());
        }
        // A file that was emptied while it was open must not become the latest backup.
        if self.schema.format(self.connection(), &self.path)? == 0 {
            return Err(DatabaseError::Emptied(self.path.clone()));
        }
        let taken = Timestamp::try_from(now).unwrap_or_default().strftime(TIME_FORMAT);
        let name = format!("{}-{taken}-{count}-{}.sqlite", self.schema.stem(), self.schema.counted);
        files::write_backup(self.connection(), self.folder(), &name)?;
        for backup in expired(&Backup::all(self.folder(), self.schema)) {
            // Another process may have deleted the file already.
            _ = std::fs::remove_file(&backup.path);
        }
        Ok(())
    }
}

fn expired(latest_first: &[Backup]) -> Vec<&Backup> {
    let mut expired = Vec::new();
    for (age, day) in latest_first.chunk_by(|a, b| a.day() == b.day()).enumerate() {
        let fullest = day.iter().min_by_key(|backup| Reverse(backup.count));
        let is_kept = |it: &&Backup| age < DAYS_KEPT && (*it == &day[0] || Some(*it) == fullest);
        expired.extend(day.iter().filter(|backup| !is_kept(backup)));
    }
    expired
}
