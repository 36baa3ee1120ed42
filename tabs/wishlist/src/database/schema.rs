//! Opens the database and brings its tables up to date.

use rusqlite::{Connection, ErrorCode, TransactionBehavior};
use std::path::Path;
use std::time::{Duration, Instant};

use super::files;
use crate::error::{Error, Result};

/// Long enough for another process to finish the largest import.
const BUSY_TIMEOUT: Duration = Duration::from_secs(30);

/// Step `n` turns format `n` into format `n + 1`. Append steps; never edit a released one.
const MIGRATIONS: &[&str] = &[
    "
    CREATE TABLE state (
        revision INTEGER NOT NULL,
        check_prices INTEGER NOT NULL,
        country TEXT
    ) STRICT;
    INSERT INTO state VALUES (0, 0, NULL);

    CREATE TABLE items (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        revision INTEGER NOT NULL,
        position INTEGER NOT NULL,
        title TEXT NOT NULL,
        steam_appid INTEGER,
        priority INTEGER NOT NULL,
        target TEXT,
        currency TEXT,
        link TEXT NOT NULL,
        notes TEXT NOT NULL,
        tags TEXT NOT NULL,
        added TEXT NOT NULL,
        alerted INTEGER NOT NULL DEFAULT 0,
        removed_at INTEGER
    ) STRICT;
    CREATE INDEX items_by_revision ON items (revision);
    CREATE INDEX removed_items ON items (removed_at) WHERE removed_at IS NOT NULL;

    CREATE TABLE quotes (
        item INTEGER NOT NULL REFERENCES items ON DELETE CASCADE,
        source TEXT NOT NULL,
        country TEXT NOT NULL,
        checked_at INTEGER NOT NULL,
        listed INTEGER NOT NULL,
        amount TEXT,
        currency TEXT,
        discount INTEGER,
        PRIMARY KEY (item, source)
    ) STRICT;

    CREATE TABLE history (
        item INTEGER NOT NULL REFERENCES items ON DELETE CASCADE,
        source TEXT NOT NULL,
        seen_at INTEGER NOT NULL,
        amount TEXT NOT NULL,
        currency TEXT NOT NULL
    ) STRICT;
    CREATE INDEX history_by_item ON history (item, source, seen_at);
",
    "
    ALTER TABLE items ADD COLUMN gog_id INTEGER;

    ALTER TABLE state ADD COLUMN options TEXT NOT NULL DEFAULT '{}';
    -- Whoever agreed to price checks before there were suggestions did not agree to send typing.
    UPDATE state SET options = json_object('suggestions', json('false')) WHERE check_prices;

    ALTER TABLE quotes ADD COLUMN via TEXT;
    UPDATE quotes SET via = source;
    ALTER TABLE quotes ADD COLUMN store_id TEXT;
    ALTER TABLE quotes ADD COLUMN link TEXT;
    ALTER TABLE quotes ADD COLUMN lowest TEXT;
    ALTER TABLE quotes ADD COLUMN lowest_currency TEXT;
    ALTER TABLE quotes ADD COLUMN lowest_at INTEGER;

    CREATE TABLE pages (
        appid INTEGER PRIMARY KEY,
        checked_at INTEGER NOT NULL,
        cover TEXT,
        release_date TEXT,
        release TEXT,
        upcoming INTEGER
    ) STRICT;

    CREATE TABLE followed (appid INTEGER PRIMARY KEY) STRICT;
",
    "
    CREATE TABLE sources (
        part TEXT PRIMARY KEY,
        name TEXT NOT NULL UNIQUE COLLATE NOCASE
    ) STRICT;
    INSERT INTO sources VALUES
        ('wishlist/SteamPrices', 'Steam'),
        ('wishlist/GogPrices', 'GOG'),
        ('wishlist/CheapSharkPrices', 'CheapShark');

    ALTER TABLE quotes ADD COLUMN confirm_link INTEGER NOT NULL DEFAULT 0;
    -- Any source could store a link under any name, so only the built-in stores' sites are trusted.
    UPDATE quotes SET confirm_link = 1
    WHERE link NOT LIKE 'https://www.gog.com/%' AND link NOT LIKE 'https://www.cheapshark.com/%';
",
];

/// What is known about a database file before it is opened.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FileHistory {
    MayBeNew,
    /// The file has held a wishlist, so missing tables mean that it was emptied.
    HadData,
}

/// Opens the database and migrates it to the current format.
pub fn open(path: &Path, history: FileHistory) -> Result<Connection> {
    open_with(path, MIGRATIONS, |db, version| match (version, path.parent()) {
        (0, _) if history == FileHistory::HadData => Err(Error::Emptied(path.to_owned())),
        (0, _) | (_, None) => Ok(()),
        // Keep a copy, because an older Tabshell cannot open the upgraded file.
        (_, Some(folder)) => files::write_backup(db, folder, &format!("format-{version}.sqlite")),
    })
}

/// Fails if a newer Tabshell has upgraded the file since it was opened.
pub fn ensure_current(db: &Connection) -> Result<()> {
    version(db, MIGRATIONS).map(drop)
}

fn open_with(
    path: &Path,
    migrations: &[&str],
    before_upgrade: impl FnOnce(&Connection, usize) -> Result<()>,
) -> Result<Connection> {
    let mut db = Connection::open(path)?;
    db.busy_timeout(BUSY_TIMEOUT)?;
    // Check the version first, because the first pragma already writes to the file.
    let found = version(&db, migrations)?;
    let outdated = found < migrations.len();
    if outdated {
        before_upgrade(&db, found)?;
    }
    enter_wal_mode(&db)?;
    db.execute_batch("PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON;")?;
    if outdated {
        let tx = db.transaction_with_behavior(TransactionBehavior::Immediate)?;
        // Read the version again under the lock, because another process may have migrated the
        // file.
        for step in &migrations[version(&tx, migrations)?..] {
            tx.execute_batch(step)?;
        }
        tx.pragma_update(None, "user_version", migrations.len() as u32)?;
        tx.commit()?;
    }
    Ok(db)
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

fn version(db: &Connection, migrations: &[&str]) -> Result<usize> {
    let found: u32 = db.pragma_query_value(None, "user_version", |row| row.get(0))?;
    if found as usize > migrations.len() {
        let path = db.path().unwrap_or_default().into();
        return Err(Error::NewerDatabase { path, found });
    }
    Ok(found as usize)
}

#[cfg(test)]
mod tests {
    use super::*;

    const FIRST: &str = "CREATE TABLE t (a); INSERT INTO t VALUES (7);";
    const SECOND: &str = "ALTER TABLE t ADD COLUMN b DEFAULT 1;";

    #[test]
    fn an_upgrade_keeps_the_data_and_a_failed_one_changes_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("db");
        let open = |migrations| open_with(&path, migrations, |_, _| Ok(()));
        open(&[FIRST]).unwrap();
        assert!(open(&[FIRST, SECOND, "NOT SQL"]).is_err());

        let db = open(&[FIRST, SECOND]).unwrap();
        let sum = db.query_row("SELECT a + b FROM t", [], |row| row.get(0));
        assert_eq!(sum, Ok(8));
    }
}
