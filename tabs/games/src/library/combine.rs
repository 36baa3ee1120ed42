//! What becomes of the user's edits when two games become one.

use crate::store::{Completion, GameRow};

/// Combines the edits of two games. Where they conflict, the first game's edits win.
pub(super) fn combine_edits(mut game: GameRow, other: GameRow) -> GameRow {
    game.added = game.added.min(other.added);
    game.cover = game.cover.or(other.cover);
    game.release_year = game.release_year.or(other.release_year);
    if game.genres.is_empty() {
        game.genres = other.genres;
    }
    if game.completion == Completion::NotSet {
        game.completion = other.completion;
    }
    game.favourite = game.favourite.max(other.favourite);
    game.notes = format!("{}\n\n{}", game.notes, other.notes).trim().into();
    let new_tags: Vec<_> = other.tags.into_iter().filter(|tag| !game.tags.contains(tag)).collect();
    game.tags.extend(new_tags);
    game
}
