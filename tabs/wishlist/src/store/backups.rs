//! Dated copies of the database, and putting one back.

use jiff::civil::DateTime;
use rusqlite::{Connection, OpenFlags};
use std::cmp::Reverse;
use std::fmt;
use std::path::{Path, PathBuf};

use super::snapshot::revision_of;
use super::{DATABASE, Store, files};
use crate::error::{Error, Result};
use crate::text::counted;

const FOLDER: &str = "backups";
const DAYS_KEPT: usize = 5;
const TIME_FORMAT: &str = "%Y-%m-%d-%H%M%S%.3f";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Backup {
    path: PathBuf,
    /// In UTC.
    taken: DateTime,
    games: usize,
}

impl fmt::Display for Backup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (time, games) = (self.taken.strftime("%Y-%m-%d %H:%M"), counted(self.games, "game"));
        write!(f, "the backup of {time} UTC, with {games}")
    }
}

impl Backup {
    /// The backups of the wishlist in `folder`, the latest first.
    pub fn all(folder: &Path) -> Vec<Self> {
        let entries = std::fs::read_dir(folder.join(FOLDER)).into_iter().flatten().flatten();
        let mut backups: Vec<_> = entries.filter_map(|entry| Self::at(entry.path())).collect();
        backups.sort_by_key(|backup| Reverse(backup.taken));
        backups
    }

    pub fn latest(folder: &Path) -> Option<Self> {
        Self::all(folder).into_iter().next()
    }

    fn at(path: PathBuf) -> Option<Self> {
        let name = path.file_name()?.to_str()?.strip_prefix("wishlist-")?;
        let (taken, games) = name.strip_suffix("-games.sqlite")?.rsplit_once('-')?;
        let (taken, games) = (DateTime::strptime(TIME_FORMAT, taken).ok()?, games.parse().ok()?);
        Some(Self { path, taken, games })
    }

    fn revision(&self) -> rusqlite::Result<i64> {
        revision_of(&Connection::open_with_flags(&self.path, OpenFlags::SQLITE_OPEN_READ_ONLY)?)
    }

    /// Brings the games back, and returns how many. Nothing is erased: a wishlist that opens gains
    /// the games that it lacks, and a broken file is set aside.
    pub fn restore(&self, folder: &Path) -> Result<usize> {
        let saved = Store::open_copy_of(&self.path)?.snapshot();
        match Store::open(folder, || ()) {
            Ok(store) => store.write(|edit| edit.add_missing(&saved)),
            Err(error) if error.needs_backup() => {
                let stamp = jiff::Timestamp::now().strftime(TIME_FORMAT);
                let aside = folder.join(format!("broken-{stamp}.sqlite"));
                files::replace(&folder.join(DATABASE), &self.path, &aside)?;
                Ok(saved.items.len())
            }
            Err(error) => Err(error),
        }
    }
}

impl Store {
    /// The latest backup, if this wishlist has never been written to and so cannot be its origin.
    pub fn backup_of_lost_list(&self) -> Option<Backup> {
        (self.snapshot().revision == 0).then(|| Backup::latest(&self.folder))?
    }

    /// Takes a backup, unless the latest is of the list as it is now.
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
        revision_of(&db)?;
        let (taken, games) = (now.strftime(TIME_FORMAT), snapshot.items.len());
        copy_to(&db, &self.folder, &format!("wishlist-{taken}-{games}-games.sqlite"))?;
        for backup in surplus(&Backup::all(&self.folder)) {
            // Another process may have been first.
            let _ = std::fs::remove_file(&backup.path);
        }
        Ok(())
    }
}

/// Writes a consistent copy among the backups. It gets its name only once it is whole.
pub(super) fn copy_to(db: &Connection, folder: &Path, name: &str) -> Result<()> {
    let folder = folder.join(FOLDER);
    let failed = |source| Error::Write { path: folder.join(name), source };
    // If this fails for another reason than that it exists, so does the next step.
    let _ = std::fs::create_dir(&folder);
    let copy = tempfile::NamedTempFile::new_in(&folder).map_err(failed)?;
    // Bytes, since a path need not be UTF-8.
    db.execute("VACUUM INTO CAST(? AS TEXT)", [copy.path().as_os_str().as_encoded_bytes()])?;
    copy.as_file().sync_all().map_err(failed)?;
    copy.persist(folder.join(name)).map_err(|error| failed(error.error))?;
    Ok(())
}

/// Each day keeps its last backup and its fullest, so that a day's mistake erases nothing.
fn surplus(latest_first: &[Backup]) -> Vec<&Backup> {
    let mut surplus = Vec::new();
    for (age, day) in latest_first.chunk_by(|a, b| a.taken.date() == b.taken.date()).enumerate() {
        let fullest = day.iter().min_by_key(|backup| Reverse(backup.games));
        let is_kept = |it: &&Backup| age < DAYS_KEPT && (*it == &day[0] || Some(*it) == fullest);
        surplus.extend(day.iter().filter(|backup| !is_kept(backup)));
    }
    surplus
}
