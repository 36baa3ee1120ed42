//! Describes a database, and brings its tables up to date.

use super::error::{DatabaseError, Result};
use rusqlite::{Connection, ErrorCode, TransactionBehavior};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// How long to wait for another process's write.
const BUSY_TIMEOUT: Duration = Duration::from_secs(30);

/// A database's file name and migrations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Schema {
    pub(super) file: &'static str,
    migrations: &'static [&'static str],
    pub(super) counted: &'static str,
}

impl Schema {
    /// The SQL at index `n` of `migrations` turns format `n` into format `n + 1`, where format 0 is
    /// an empty file. Append steps, and never edit a released one.
    pub const fn new(file: &'static str, migrations: &'static [&'static str]) -> Self {
        Self { file, migrations, counted: "items" }
    }

    /// Names what a backup's count counts, in place of `items`. It is part of the backups' file
    /// names, so never change it.
    pub const fn counting(self, plural: &'static str) -> Self {
        Self { counted: plural, ..self }
    }

    pub(super) fn stem(&self) -> &'static str {
        self.file.rsplit_once('.').map_or(self.file, |(stem, _)| stem)
    }

    /// This file is rewritten after each commit, for other processes to watch. Watching the database
    /// would not work, because its files change before the commit is readable.
    pub(super) fn change_marker(&self, folder: &Path) -> PathBuf {
        folder.join(format!("{}.changed", self.stem()))
    }

    /// Opens and migrates a file. If it is outdated, `before_upgrade` first gets its format.
    pub(super) fn open(
        &self,
        path: &Path,
        before_upgrade: impl FnOnce(&Connection, usize) -> Result<()>,
    ) -> Result<Connection> {
        let mut db = Connection::open(path)?;
        db.busy_timeout(BUSY_TIMEOUT)?;
        // Check the format first, because the first pragma already writes to the file.
        let found = self.format(&db, path)?;
        let is_outdated = found < self.migrations.len();
        if is_outdated {
            before_upgrade(&db, found)?;
        }
        enter_wal_mode(&db)?;
        db.execute_batch("PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON;")?;
        if is_outdated {
            let transaction = db.transaction_with_behavior(TransactionBehavior::Immediate)?;
            // Another process may have migrated the file while we waited for the lock.
            for step in &self.migrations[self.format(&transaction, path)?..] {
                transaction.execute_batch(step)?;
            }
            transaction.pragma_update(None, "user_version", self.migrations.len() as u32)?;
            transaction.commit()?;
        }
        Ok(db)
    }

    /// The file's format. A newer one is an error.
    pub(super) fn format(&self, db: &Connection, path: &Path) -> Result<usize> {
        let found: u32 = db.pragma_query_value(None, "user_version", |row| row.get(0))?;
        if found as usize > self.migrations.len() {
            return Err(DatabaseError::Newer { path: path.into(), found });
        }
        Ok(found as usize)
    }
}

/// Retries by itself, because SQLite skips its busy handler when two processes switch a new file to
/// WAL at once.
fn enter_wal_mode(db: &Connection) -> rusqlite::Result<()> {
    let start = Instant::now();
    loop {
        match db.pragma_update(None, "journal_mode", "WAL") {
            Err(error)
                if error.sqlite_error_code() == Some(ErrorCode::DatabaseBusy)
                    && start.elapsed() < BUSY_TIMEOUT =>
            {
                std::thread::sleep(Duration::from_millis(5));
            }
            done => return done,
        }
    }
}
