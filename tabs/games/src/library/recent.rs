//! Tells the games that the user has just got from those that a launcher already had.
//!
//! Launchers do not say when a game was acquired, so a game's date is that of the scan that found
//! it. For the games that are *imported* with a whole library, that date means nothing.

use super::Library;
use crate::error::Result;
use crate::store::{GameId, RecordId, Tables};
use std::collections::HashSet;

/// More new games than this from one launcher in one scan are another drive or account.
const LARGEST_PURCHASE: usize = 25;

/// Marks the imports among the games that a scan has added after these ids.
pub(super) fn mark_imports(
    tables: &Tables<'_>,
    (last_game, last_record): (GameId, RecordId),
    scanned_before: &HashSet<String>,
) -> Result<()> {
    for batch in tables.new_games(last_game)? {
        let count = batch.games.len();
        // One game in a launcher that was empty at the last scan is its first purchase.
        let is_whole_library = !tables.had_launcher(&batch, last_record)?
            && (count > 1 || !scanned_before.contains(&batch.source));
        if is_whole_library || count > LARGEST_PURCHASE {
            tables.mark_imported(&batch.games)?;
        }
    }
    Ok(())
}

impl Library {
    pub fn imported_games(&self) -> Result<HashSet<GameId>> {
        self.read(|tables| tables.imported_games())
    }
}
