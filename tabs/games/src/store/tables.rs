//! Every SQL statement that reads or changes rows.

use super::rows::{CachedScan, GameId, GameRow, Play, Record, RecordId, SavedFilter};
use crate::error::Result;
use rusqlite::{Connection, Row, params};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use tab_contracts::{GameDetails, Launch};

const GAME_COLUMNS: &str = "id, added, title, cover, favourite, hidden, tags, notes, \
    preferred_record, completion, genres, release_year";
const RECORD_COLUMNS: &str = "id, game, source, key, presence, folder_seen, data, \
    timed_seconds, last_started, details, orphaned, confined, allowed";
const PLAYS_OF_RECORD: &str = "SELECT json_group_array(json_array(started, seconds)) \
    FROM plays WHERE record = records.id";

/// The tables, inside a transaction.
pub struct Tables<'a>(pub(super) &'a Connection);

impl Tables<'_> {
    pub fn games(&self) -> Result<Vec<GameRow>> {
        self.select(&format!("SELECT {GAME_COLUMNS} FROM games"), [], game_row)
    }

    pub fn game(&self, id: GameId) -> Result<Option<GameRow>> {
        Ok(self
            .select(&format!("SELECT {GAME_COLUMNS} FROM games WHERE id = ?"), [id], game_row)?
            .pop())
    }

    /// All records, oldest first.
    pub fn records(&self) -> Result<Vec<Record>> {
        self.records_where("true", [])
    }

    /// Each game's records, oldest first. No list of all of them is made, which would double the memory.
    pub fn records_by_game(&self) -> Result<HashMap<GameId, Vec<Record>>> {
        let mut games = HashMap::<_, Vec<_>>::new();
        for record in self.0.prepare_cached(&select_records("true"))?.query_map([], record_row)? {
            let record = record?;
            games.entry(record.game).or_insert_with(|| Vec::with_capacity(1)).push(record);
        }
        Ok(games)
    }

    pub fn records_of(&self, game: GameId) -> Result<Vec<Record>> {
        self.records_where("game = ?", [game])
    }

    pub fn records_not_from(&self, sources: &[String]) -> Result<Vec<Record>> {
        // The subquery reads only the index, so the rows that are left out are never loaded.
        let others =
            "id IN (SELECT id FROM records WHERE source NOT IN (SELECT value FROM json_each(?)))";
        self.records_where(others, [serde_json::to_string(sources)?])
    }

    /// Inserts or updates a game, and returns its id. An id of 0 allocates a new one.
    pub fn save_game(&self, game: &GameRow) -> Result<GameId> {
        let sql = format!(
            "INSERT INTO games ({GAME_COLUMNS}) VALUES (nullif(?1, 0), ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12)
             ON CONFLICT (id) DO UPDATE SET added = ?2, title = ?3, cover = ?4, favourite = ?5,
                 hidden = ?6, tags = ?7, notes = ?8, preferred_record = ?9, completion = ?10,
                 genres = ?11, release_year = ?12"
        );
        let cover = game.cover.as_deref().map(Path::to_string_lossy);
        let tags = serde_json::to_string(&game.tags)?;
        let genres = serde_json::to_string(&game.genres)?;
        let values = params![
            game.id,
            game.added,
            game.title,
            cover,
            game.favourite,
            game.hidden,
            tags,
            game.notes,
            game.preferred_record,
            game.completion.key(),
            genres,
            game.release_year
        ];
        self.save(&sql, values, game.id)
    }

    /// Like [`Self::save_game`]. An update does not write play time or consent, because they may
    /// have changed since the record was loaded.
    pub fn save_record(&self, record: &Record) -> Result<RecordId> {
        let sql = format!(
            "INSERT INTO records ({RECORD_COLUMNS}) VALUES (nullif(?1, 0), ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13)
             ON CONFLICT (id) DO UPDATE SET game = ?2, presence = ?5, folder_seen = ?6, data = ?7,
                 details = ?10, orphaned = ?11, confined = ?12
             ON CONFLICT (source, key) DO UPDATE SET game = ?2"
        );
        let data = serde_json::to_string(&record.data)?;
        let details = if record.details == GameDetails::default() {
            "{}".into()
        } else {
            serde_json::to_string(&record.details)?
        };
        let allowed = serde_json::to_string(&record.allowed)?;
        let seconds = record.timed_seconds.cast_signed();
        let values = params![
            record.id,
            record.game,
            record.source,
            record.data.id,
            record.presence.name(),
            record.folder_seen,
            data,
            seconds,
            record.last_started,
            details,
            record.orphaned,
            record.sandboxed,
            allowed
        ];
        self.save(&sql, values, record.id)
    }

    pub fn delete_record(&self, id: RecordId) -> Result<()> {
        // Clear the cache, so that the next scan lists the record again if its source still has it.
        self.clear_cached_scans()?;
        self.run("DELETE FROM records WHERE id = ?", [id])
    }

    pub fn delete_game_if_empty(&self, id: GameId) -> Result<()> {
        self.run("DELETE FROM games WHERE id = ?1 AND NOT EXISTS (SELECT 1 FROM records WHERE game = ?1)", [id])
    }

    /// Adds measured play time to a record. Returns the record's game, or `None` if the record has
    /// been removed.
    pub fn add_timed_seconds(
        &self,
        record: RecordId,
        now: i64,
        seconds: u64,
    ) -> Result<Option<GameId>> {
        let sql = "UPDATE records SET last_started = ?, timed_seconds = timed_seconds + ? WHERE id = ? RETURNING game";
        Ok(self.select(sql, [now, seconds.cast_signed(), record], |row| row.get(0))?.pop())
    }

    /// Adds a play, or lengthens the existing play that has the same start time.
    pub fn add_play(&self, record: RecordId, play: Play) -> Result<()> {
        let sql = "INSERT INTO plays SELECT id, ?2, ?3 FROM records WHERE id = ?1
                   ON CONFLICT DO UPDATE SET seconds = seconds + ?3";
        self.run(sql, [record, play.started, play.seconds.cast_signed()])
    }

    /// Marks all of a source's records as sandboxed. Returns the games that changed.
    pub fn mark_sandboxed(&self, source: &str) -> Result<Vec<GameId>> {
        let sql =
            "UPDATE records SET confined = 1 WHERE source = ? AND NOT confined RETURNING game";
        self.select(sql, [source], |row| row.get(0))
    }

    pub fn set_allowed(&self, record: RecordId, allowed: &[&Launch]) -> Result<()> {
        let allowed = serde_json::to_string(allowed)?;
        self.run("UPDATE records SET allowed = ? WHERE id = ?", params![allowed, record])
    }

    /// A new random key for a record that is added by hand.
    pub fn new_manual_key(&self) -> Result<String> {
        Ok(self.0.query_row("SELECT lower(hex(randomblob(16)))", [], |row| row.get(0))?)
    }

    pub fn folders(&self) -> Result<Vec<PathBuf>> {
        self.select("SELECT path FROM folders ORDER BY path", [], |row| {
            row.get::<_, String>(0).map(PathBuf::from)
        })
    }

    pub fn add_folder(&self, path: &str) -> Result<()> {
        self.clear_cached_scans()?;
        self.run("INSERT OR IGNORE INTO folders VALUES (?)", [path])
    }

    pub fn remove_folder(&self, path: &str) -> Result<()> {
        self.clear_cached_scans()?;
        self.run("DELETE FROM folders WHERE path = ?", [path])
    }

    pub fn saved_filters(&self) -> Result<Vec<SavedFilter>> {
        let sql = "SELECT name, filter FROM saved_filters ORDER BY name COLLATE NOCASE";
        self.select(sql, [], |row| Ok(SavedFilter { name: row.get(0)?, filter: row.get(1)? }))
    }

    /// Stores `filter` under `name`, or deletes that name if it is `None`. Returns the filter that
    /// had the name before.
    pub fn replace_saved_filter(&self, name: &str, filter: Option<&str>) -> Result<Option<String>> {
        let sql = "DELETE FROM saved_filters WHERE name = ? RETURNING filter";
        let former = self.select(sql, [name], |row| row.get(0))?.pop();
        if let Some(filter) = filter {
            self.run("INSERT INTO saved_filters VALUES (?, ?)", [name, filter])?;
        }
        Ok(former)
    }

    /// The cached scans, by source id.
    pub fn cached_scans(&self) -> Result<HashMap<String, CachedScan>> {
        let read = |row: &Row<'_>| Ok((row.get(0)?, json(row, 1).unwrap_or_default()));
        Ok(self.select("SELECT source, memo FROM scans", [], read)?.into_iter().collect())
    }

    pub fn save_cached_scan(&self, source: &str, cached: &CachedScan) -> Result<()> {
        let sql = "INSERT INTO scans VALUES (?1, ?2) ON CONFLICT DO UPDATE SET memo = ?2 WHERE memo != ?2";
        self.run(sql, [source, &serde_json::to_string(cached)?])
    }

    /// Deletes the cached scans of all sources except `sources`.
    pub fn retain_cached_scans(&self, sources: &[&String]) -> Result<()> {
        let sql = "DELETE FROM scans WHERE source NOT IN (SELECT value FROM json_each(?))";
        self.run(sql, [serde_json::to_string(sources)?])
    }

    fn clear_cached_scans(&self) -> Result<()> {
        self.retain_cached_scans(&[])
    }

    fn records_where(&self, condition: &str, values: impl rusqlite::Params) -> Result<Vec<Record>> {
        self.select(&select_records(condition), values, record_row)
    }

    pub(super) fn select<T>(
        &self,
        sql: &str,
        values: impl rusqlite::Params,
        read: fn(&Row<'_>) -> rusqlite::Result<T>,
    ) -> Result<Vec<T>> {
        Ok(self.0.prepare_cached(sql)?.query_map(values, read)?.collect::<Result<_, _>>()?)
    }

    pub(super) fn run(&self, sql: &str, values: impl rusqlite::Params) -> Result<()> {
        self.0.prepare_cached(sql)?.execute(values)?;
        Ok(())
    }

    fn save(&self, sql: &str, values: impl rusqlite::Params, id: i64) -> Result<i64> {
        self.run(sql, values)?;
        Ok(if id == 0 { self.0.last_insert_rowid() } else { id })
    }
}

fn game_row(row: &Row<'_>) -> rusqlite::Result<GameRow> {
    Ok(GameRow {
        id: row.get(0)?,
        added: row.get(1)?,
        title: row.get(2)?,
        cover: row.get::<_, Option<String>>(3)?.map(PathBuf::from),
        favourite: row.get(4)?,
        hidden: row.get(5)?,
        tags: json(row, 6)?,
        notes: row.get(7)?,
        preferred_record: row.get(8)?,
        completion: row.get(9)?,
        genres: json(row, 10)?,
        release_year: row.get(11)?,
    })
}

fn select_records(condition: &str) -> String {
    format!(
        "SELECT {RECORD_COLUMNS}, ({PLAYS_OF_RECORD}) FROM records WHERE {condition} ORDER BY id"
    )
}

fn record_row(row: &Row<'_>) -> rusqlite::Result<Record> {
    Ok(Record {
        id: row.get(0)?,
        game: row.get(1)?,
        source: row.get(2)?,
        presence: row.get(4)?,
        folder_seen: row.get(5)?,
        data: json(row, 6)?,
        timed_seconds: row.get::<_, i64>(7)?.max(0).cast_unsigned(),
        last_started: row.get(8)?,
        details: json(row, 9)?,
        orphaned: row.get(10)?,
        sandboxed: row.get(11)?,
        allowed: json(row, 12)?,
        plays: json(row, 13)?,
    })
}

pub(super) fn json<T: serde::de::DeserializeOwned>(
    row: &Row<'_>,
    column: usize,
) -> rusqlite::Result<T> {
    serde_json::from_str(row.get_ref(column)?.as_str()?).map_err(|error| {
        rusqlite::Error::FromSqlConversionFailure(column, rusqlite::types::Type::Text, error.into())
    })
}
