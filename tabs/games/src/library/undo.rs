//! Runs an edit as one transaction, keeps the rows that it replaced, and puts them back on request.

use super::{ChangedGames, Library};
use crate::error::{Error, Result};
use crate::store::{GameId, GameRow, Record, RecordId, Tables};

/// The rows that an edit touched, as they were before it.
#[derive(Debug, Default)]
pub struct Undo {
    /// The game to show after the edit.
    pub game: GameId,
    pub(super) games: Vec<GameRow>,
    records: Vec<Record>,
    pub(super) new_game: Option<GameId>,
    pub(super) new_record: Option<RecordId>,
    /// Whether the edit deleted the records, which also deletes their plays.
    pub(super) removed: bool,
    /// Each name of a saved filter that the edit wrote, with the filter that it had.
    pub(super) saved_filters: Vec<(String, Option<String>)>,
}

impl Undo {
    /// The game to show after undoing the edit.
    pub fn former_game(&self) -> Option<GameId> {
        self.former_games().next()
    }

    /// Whether the edit was one [`Change`](super::Change) to several games.
    pub fn is_for_several(&self) -> bool {
        self.games.len() > 1 && self.records.is_empty()
    }

    /// The games that existed before the edit, and that it changed.
    pub fn former_games(&self) -> impl ExactSizeIterator<Item = GameId> {
        self.games.iter().map(|game| game.id)
    }

    /// Loads a game that is about to change, and keeps a copy of its rows.
    pub(super) fn load(
        &mut self,
        tables: &Tables<'_>,
        id: GameId,
    ) -> Result<(GameRow, Vec<Record>)> {
        let game = tables.game(id)?.ok_or(Error::NoSuchGame)?;
        let records = tables.records_of(id)?;
        self.game = id;
        self.games.push(game.clone());
        self.records.extend(records.iter().cloned());
        Ok((game, records))
    }

    fn touched(&self) -> Vec<GameId> {
        self.former_games().chain(self.new_game).collect()
    }

    fn changed(&self) -> ChangedGames {
        if self.saved_filters.is_empty() {
            ChangedGames::Only(self.touched())
        } else {
            ChangedGames::SavedFilters
        }
    }
}

impl Library {
    pub(super) fn edit(
        &self,
        edit: impl FnOnce(&Tables<'_>, &mut Undo) -> Result<()>,
    ) -> Result<Undo> {
        self.write(|tables| {
            let mut undo = Undo::default();
            edit(tables, &mut undo)?;
            let changed = undo.changed();
            Ok((undo, changed))
        })
    }

    /// Reverts an edit. Changes that scans and plays have made since then are kept.
    pub fn undo(&self, undo: &Undo) -> Result<()> {
        self.write(|tables| {
            for (name, filter) in undo.saved_filters.iter().rev() {
                tables.replace_saved_filter(name, filter.as_deref())?;
            }
            let mut current = Vec::new();
            if !undo.records.is_empty() {
                for id in undo.touched() {
                    current.extend(tables.records_of(id)?);
                }
            }
            for game in &undo.games {
                tables.save_game(game)?;
            }
            for old in &undo.records {
                let scanned =
                    current.iter().find(|record| record.id == old.id && !record.is_manual());
                tables.save_record(&Record { game: old.game, ..scanned.unwrap_or(old).clone() })?;
                if undo.removed {
                    for &play in &old.plays {
                        tables.add_play(old.id, play)?;
                    }
                }
            }
            if let Some(id) = undo.new_record {
                tables.delete_record(id)?;
            }
            if let Some(id) = undo.new_game {
                tables.delete_game_if_empty(id)?;
            }
            // A scan may have found a removed game again and given it another id, which is unknown
            // here.
            let was_removed = current.is_empty() && !undo.records.is_empty();
            Ok(((), if was_removed { ChangedGames::All } else { undo.changed() }))
        })
    }
}
