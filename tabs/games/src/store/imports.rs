//! The SQL for the games that arrived with a launcher's whole library.

use super::{GameId, RecordId, Tables};
use crate::error::Result;
use rusqlite::params;
use std::collections::HashSet;

/// The games that one launcher added in one scan. A source may list several launchers' games, each
/// under its own label.
pub struct NewGames {
    pub source: String,
    label: Option<String>,
    pub games: Vec<GameId>,
}

impl Tables<'_> {
    /// Ids only grow, so every game and record that is added later has a larger one.
    pub fn last_ids(&self) -> Result<(GameId, RecordId)> {
        let sql = "SELECT ifnull((SELECT max(id) FROM games), 0), ifnull(max(id), 0) FROM records";
        Ok(self.0.query_row(sql, [], |row| row.try_into())?)
    }

    pub fn new_games(&self, last_game: GameId) -> Result<Vec<NewGames>> {
        let sql = "SELECT source, data ->> 'label' AS label, json_group_array(game) FROM records
                   WHERE id IN (SELECT min(id) FROM records WHERE game > ? GROUP BY game)
                   GROUP BY source, label";
        self.select(sql, [last_game], |row| {
            let games = super::tables::json(row, 2)?;
            Ok(NewGames { source: row.get(0)?, label: row.get(1)?, games })
        })
    }

    /// Whether the launcher of `batch` had a record before the scan that added `batch`.
    pub fn had_launcher(&self, batch: &NewGames, last_record: RecordId) -> Result<bool> {
        let sql = "SELECT EXISTS (SELECT 1 FROM records
                   WHERE source = ? AND id <= ? AND data ->> 'label' IS ?)";
        let values = params![batch.source, last_record, batch.label];
        Ok(self.0.query_row(sql, values, |row| row.get(0))?)
    }

    pub fn mark_imported(&self, games: &[GameId]) -> Result<()> {
        let sql = "INSERT OR IGNORE INTO imported_games SELECT value FROM json_each(?)";
        self.run(sql, [serde_json::to_string(games)?])
    }

    pub fn imported_games(&self) -> Result<HashSet<GameId>> {
        let games = self.select("SELECT game FROM imported_games", [], |row| row.get(0))?;
        Ok(games.into_iter().collect())
    }
}
