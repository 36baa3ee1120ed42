//! Opens the database and migrates its tables.

use crate::error::{Error, Result};
use rusqlite::{Connection, ErrorCode, TransactionBehavior};
use std::path::Path;
use std::time::{Duration, Instant};

/// How long to wait for another process's write.
const BUSY_TIMEOUT: Duration = Duration::from_secs(20);

/// The migration at index `n` takes `PRAGMA user_version` from `n` to `n + 1`. Add new migrations
/// at the end, and never change an existing one.
const MIGRATIONS: &[&str] = &[
    "
    CREATE TABLE games (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        added INTEGER NOT NULL,
        title TEXT,
        cover TEXT,
        favourite INTEGER NOT NULL DEFAULT 0,
        hidden INTEGER,
        tags TEXT NOT NULL DEFAULT '[]',
        notes TEXT NOT NULL DEFAULT '',
        preferred_record INTEGER
    );
    CREATE TABLE records (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        game INTEGER NOT NULL REFERENCES games (id),
        source TEXT NOT NULL,
        key TEXT NOT NULL,
        presence TEXT NOT NULL,
        folder_seen INTEGER NOT NULL,
        data TEXT NOT NULL,
        timed_seconds INTEGER NOT NULL DEFAULT 0,
        last_started INTEGER,
        UNIQUE (source, key)
    );
    CREATE INDEX records_by_game ON records (game);
    CREATE TABLE folders (path TEXT PRIMARY KEY);
",
    "
    -- A game that the user never starred now follows its launchers.
    ALTER TABLE games RENAME favourite TO starred;
    ALTER TABLE games ADD favourite INTEGER;
    UPDATE games SET favourite = nullif(starred, 0);
    ALTER TABLE games DROP starred;
    ALTER TABLE records ADD details TEXT NOT NULL DEFAULT '{}';
    ALTER TABLE records ADD orphaned INTEGER NOT NULL DEFAULT 0;
    ALTER TABLE records ADD confined INTEGER NOT NULL DEFAULT 0;
    ALTER TABLE records ADD allowed TEXT NOT NULL DEFAULT '[]';
    CREATE TABLE plays (
        record INTEGER NOT NULL REFERENCES records (id) ON DELETE CASCADE,
        started INTEGER NOT NULL,
        seconds INTEGER NOT NULL,
        PRIMARY KEY (record, started)
    ) WITHOUT ROWID;
    CREATE TABLE scans (source TEXT PRIMARY KEY, memo TEXT NOT NULL);
",
];

pub fn open(path: &Path) -> Result<Connection> {
    open_with(path, MIGRATIONS)
}

/// Fails if a newer Tabshell has migrated the database since we opened it.
pub fn check_version(connection: &Connection, path: &Path) -> Result<()> {
    version(connection, path, MIGRATIONS).map(drop)
}

fn open_with(path: &Path, migrations: &[&str]) -> Result<Connection> {
    let start = Instant::now();
    loop {
        match try_open(path, migrations) {
            // SQLite does not wait when two processes switch a new file to WAL at once.
            Err(Error::Database(error))
                if error.sqlite_error_code() == Some(ErrorCode::DatabaseBusy)
                    && start.elapsed() < BUSY_TIMEOUT =>
            {
                std::thread::sleep(Duration::from_millis(10));
            }
            Err(Error::Database(error)) => {
                return Err(Error::Unopenable { path: path.into(), cause: error.to_string() });
            }
            other => return other,
        }
    }
}

fn try_open(path: &Path, migrations: &[&str]) -> Result<Connection> {
    let mut connection = Connection::open(path)?;
    connection.busy_timeout(BUSY_TIMEOUT)?;
    let found = version(&connection, path, migrations)?;
    connection.execute_batch(
        "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON",
    )?;
    if found < migrations.len() {
        let transaction = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
        // Another process may have migrated while we waited for the lock.
        for step in &migrations[version(&transaction, path, migrations)?..] {
            transaction.execute_batch(step)?;
        }
        transaction.pragma_update(None, "user_version", migrations.len() as u32)?;
        transaction.commit()?;
    }
    Ok(connection)
}

fn version(connection: &Connection, path: &Path, migrations: &[&str]) -> Result<usize> {
    let found: u32 = connection.pragma_query_value(None, "user_version", |row| row.get(0))?;
    let known = migrations.len() as u32;
    if found > known {
        return Err(Error::Newer { path: path.into(), found, known });
    }
    Ok(found as usize)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_migration_keeps_the_data_and_a_failed_one_changes_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("library.db");
        open(&path).unwrap().execute("INSERT INTO folders VALUES ('/games')", []).unwrap();

        let broken = [MIGRATIONS, &["DELETE FROM folders", "nonsense"]].concat();
        assert!(matches!(open_with(&path, &broken), Err(Error::Unopenable { .. })));

        let next = [MIGRATIONS, &["ALTER TABLE folders ADD note TEXT DEFAULT '!'"]].concat();
        let migrated = open_with(&path, &next).unwrap();
        let row: String =
            migrated.query_row("SELECT path || note FROM folders", [], |row| row.get(0)).unwrap();
        assert_eq!(row, "/games!");
    }
}
