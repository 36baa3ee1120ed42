//! What the user can ask of the page.

use crate::store::{GameId, RecordId};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Intent {
    Play(GameId, Option<RecordId>),
    Add,
    Edit(GameId),
    ToggleFavourite(GameId),
    ToggleHidden(GameId),
    Remove(GameId),
    Merge(GameId),
    Split(GameId, RecordId),
    Undo,
    Scan,
    ShowScanReport,
    OpenSettings,
    FocusGames,
}
