//! The database's tables.

use tab_kit::database::Schema;

pub const SCHEMA: Schema = Schema::new("library.db", MIGRATIONS).counting("games");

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
    "
    ALTER TABLE games ADD completion TEXT;
    ALTER TABLE games ADD genres TEXT NOT NULL DEFAULT '[]';
    ALTER TABLE games ADD release_year INTEGER;
    CREATE TABLE saved_filters (name TEXT PRIMARY KEY, filter TEXT NOT NULL);
    -- Earlier versions did not note which games came with a launcher's whole library. They are taken
    -- to be those of its first minute, and any 26 or more of one minute.
    CREATE TABLE imported_games (game INTEGER PRIMARY KEY);
    INSERT INTO imported_games SELECT game FROM (
        SELECT game, added - min(added) OVER launcher AS delay,
            count(*) OVER (launcher ORDER BY added RANGE BETWEEN 30 PRECEDING AND 30 FOLLOWING) AS batch
        FROM records JOIN games ON games.id = game
        WHERE records.id IN (SELECT min(id) FROM records GROUP BY game) AND source != ':manual'
        WINDOW launcher AS (PARTITION BY source, iif(json_valid(data), data ->> 'label', NULL))
    ) WHERE delay <= 60 OR batch > 25;
",
];
