//! The requests that views make of the page.

use crate::store::{Completion, GameId, RecordId};

/// Something that the user asked for. The page performs it after the frame is drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Intent {
    Play(GameId, Option<RecordId>),
    Stop(GameId),
    Add,
    Edit(GameId),
    ToggleFavourite(GameId),
    ToggleHidden(GameId),
    Remove(GameId),
    Merge(GameId),
    Split(GameId, RecordId),
    ChooseCover(GameId),
    OpenFolder(GameId),
    /// Stars the selected games, or unstars them if all have a star.
    ToggleSelectedFavourites,
    SetSelectedFavourite(bool),
    SetSelectedHidden(bool),
    SetSelectedCompletion(Completion),
    TagSelected,
    ShowSavedFilters,
    Undo,
    Scan,
    ShowScanReport,
    OpenSettings,
    OpenAccess,
    FocusGames,
}
