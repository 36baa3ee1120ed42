//! Every SQL statement that reads or changes rows.

use super::rows::{GameId, GameRow, Record, RecordId};
use crate::error::Result;
use rusqlite::{Connection, Row, params};
use std::path::{Path, PathBuf};
use tab_contracts::SourceGame;

const GAME_COLUMNS: &str =
    "id, added, title, cover, favourite, hidden, tags, notes, preferred_record";
const RECORD_COLUMNS: &str =
    "id, game, source, key, presence, folder_seen, data, timed_seconds, last_started";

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

    /// Oldest first.
    pub fn records(&self) -> Result<Vec<Record>> {
        self.select(&format!("SELECT {RECORD_COLUMNS} FROM records ORDER BY id"), [], record_row)
    }

    pub fn records_of(&self, game: GameId) -> Result<Vec<Record>> {
        self.select(
            &format!("SELECT {RECORD_COLUMNS} FROM records WHERE game = ? ORDER BY id"),
            [game],
            record_row,
        )
    }

    /// Inserts or updates. An id of 0 asks for a new one.
    pub fn save_game(&self, game: &GameRow) -> Result<GameId> {
        let sql = format!(
            "INSERT INTO games ({GAME_COLUMNS}) VALUES (nullif(?1, 0), ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9)
             ON CONFLICT (id) DO UPDATE SET added = ?2, title = ?3, cover = ?4, favourite = ?5,
                 hidden = ?6, tags = ?7, notes = ?8, preferred_record = ?9"
        );
        let cover = game.cover.as_deref().map(Path::to_string_lossy);
        let tags = serde_json::to_string(&game.tags)?;
        let values = params![
            game.id,
            game.added,
            game.title,
            cover,
            game.favourite,
            game.hidden,
            tags,
            game.notes,
            game.preferred_record
        ];
        self.save(&sql, values, game.id)
    }

    /// Like [`Self::save_game`]. An update leaves the play time alone, since a game may be running.
    pub fn save_record(&self, record: &Record) -> Result<RecordId> {
        let sql = format!(
            "INSERT INTO records ({RECORD_COLUMNS}) VALUES (nullif(?1, 0), ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9)
             ON CONFLICT (id) DO UPDATE SET game = ?2, presence = ?5, folder_seen = ?6, data = ?7
             ON CONFLICT (source, key) DO UPDATE SET game = ?2"
        );
        let data = serde_json::to_string(&record.data)?;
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
            record.last_started
        ];
        self.save(&sql, values, record.id)
    }

    pub fn delete_record(&self, id: RecordId) -> Result<()> {
        self.run("DELETE FROM records WHERE id = ?", [id])
    }

    pub fn delete_game_if_empty(&self, id: GameId) -> Result<()> {
        self.run("DELETE FROM games WHERE id = ?1 AND NOT EXISTS (SELECT 1 FROM records WHERE game = ?1)", [id])
    }

    /// Returns the record's game, unless it has been removed meanwhile.
    pub fn add_play(&self, record: RecordId, started: i64, seconds: u64) -> Result<Option<GameId>> {
        let sql = "UPDATE records SET last_started = ?, timed_seconds = timed_seconds + ? WHERE id = ? RETURNING game";
        Ok(self.select(sql, [started, seconds.cast_signed(), record], |row| row.get(0))?.pop())
    }

    /// A key that no game added by hand has had before.
    pub fn fresh_key(&self) -> Result<String> {
        Ok(self.0.query_row("SELECT lower(hex(randomblob(16)))", [], |row| row.get(0))?)
    }

    pub fn folders(&self) -> Result<Vec<PathBuf>> {
        self.select("SELECT path FROM folders ORDER BY path", [], |row| {
            row.get::<_, String>(0).map(PathBuf::from)
        })
    }

    pub fn add_folder(&self, path: &str) -> Result<()> {
        self.run("INSERT OR IGNORE INTO folders VALUES (?)", [path])
    }

    pub fn remove_folder(&self, path: &str) -> Result<()> {
        self.run("DELETE FROM folders WHERE path = ?", [path])
    }

    fn select<T>(
        &self,
        sql: &str,
        values: impl rusqlite::Params,
        read: fn(&Row<'_>) -> rusqlite::Result<T>,
    ) -> Result<Vec<T>> {
        Ok(self.0.prepare_cached(sql)?.query_map(values, read)?.collect::<Result<_, _>>()?)
    }

    fn run(&self, sql: &str, values: impl rusqlite::Params) -> Result<()> {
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
    })
}

fn record_row(row: &Row<'_>) -> rusqlite::Result<Record> {
    Ok(Record {
        id: row.get(0)?,
        game: row.get(1)?,
        source: row.get(2)?,
        presence: row.get(4)?,
        folder_seen: row.get(5)?,
        data: json::<SourceGame>(row, 6)?,
        timed_seconds: row.get::<_, i64>(7)?.max(0).cast_unsigned(),
        last_started: row.get(8)?,
    })
}

fn json<T: serde::de::DeserializeOwned>(row: &Row<'_>, column: usize) -> rusqlite::Result<T> {
    serde_json::from_str(row.get_ref(column)?.as_str()?).map_err(|error| {
        rusqlite::Error::FromSqlConversionFailure(column, rusqlite::types::Type::Text, error.into())
    })
}
