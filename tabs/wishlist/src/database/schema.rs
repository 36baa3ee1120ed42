//! The database's tables.

use tab_kit::database::Schema;

pub const DATABASE_FILE: &str = "wishlist.sqlite";
pub const SCHEMA: Schema = Schema::new(DATABASE_FILE, MIGRATIONS).counting("games");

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
    "
    CREATE TABLE alerts (
        item INTEGER NOT NULL REFERENCES items ON DELETE CASCADE,
        source TEXT NOT NULL,
        country TEXT NOT NULL,
        amount TEXT NOT NULL,
        currency TEXT NOT NULL,
        discount INTEGER NOT NULL,
        deal INTEGER NOT NULL,
        PRIMARY KEY (item, source, country, currency)
    ) STRICT;
    -- Earlier formats did not say which price an alert was for, so it covers each store's last one.
    INSERT INTO alerts
    SELECT item, source, country, amount, quotes.currency, discount, alerted
    FROM quotes JOIN items ON item = id WHERE alerted AND amount IS NOT NULL;
    INSERT OR IGNORE INTO alerts
    SELECT item, source, coalesce((SELECT country FROM state), ''), amount, history.currency, 0, alerted
    FROM history JOIN items ON item = id WHERE alerted ORDER BY seen_at DESC, history.rowid DESC;
    ALTER TABLE items DROP COLUMN alerted;

    ALTER TABLE pages ADD COLUMN steam_title TEXT;
    ALTER TABLE pages ADD COLUMN first_year INTEGER;
    ALTER TABLE pages ADD COLUMN announced_date TEXT;
    -- The next check fills these columns, and then repeats GOG's searches, which took any game of
    -- the same title.
    UPDATE pages SET checked_at = 0;
    UPDATE quotes SET store_id = NULL
    WHERE via = 'GOG' AND item IN (SELECT id FROM items WHERE gog_id IS NULL);

    ALTER TABLE followed ADD COLUMN added_at INTEGER;
    ALTER TABLE followed ADD COLUMN presence INTEGER NOT NULL DEFAULT 0;
    ALTER TABLE followed ADD COLUMN removed_item INTEGER;
",
];
