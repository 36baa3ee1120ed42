//! The edits that can be undone, and the sentences that describe them.

use crate::error::Result;
use crate::formatting;
use crate::library::{Change, Library, Undo};
use crate::store::{Completion, GameId};
use std::collections::VecDeque;

const DEPTH: usize = 1_000;

/// One tab's edits.
#[derive(Default)]
pub struct UndoHistory {
    /// Each edit with its description, latest last.
    edits: VecDeque<(String, Undo)>,
    message: Option<String>,
}

impl UndoHistory {
    pub fn push(&mut self, description: String, undo: Undo) {
        if self.edits.len() == DEPTH {
            self.edits.pop_front();
        }
        self.message = Some(description.clone());
        self.edits.push_back((description, undo));
    }

    /// Makes a change to any number of games, and records it unless it changed none.
    pub fn apply(&mut self, library: &Library, games: &[GameId], change: Change) -> Result<()> {
        let undo = library.change(games, change.clone())?;
        let snapshot = library.snapshot();
        let Some(first) = undo.former_game().and_then(|id| snapshot.get(id)) else { return Ok(()) };
        let games = match undo.former_games().len() {
            1 => first.title.clone(),
            count => formatting::count(count, "game"),
        };
        self.push(describe(&change, &games), undo);
        Ok(())
    }

    /// Reverts the latest edit, and returns it. If that fails, it can be tried again.
    pub fn undo(&mut self, library: &Library) -> Result<Option<Undo>> {
        let Some((description, undo)) = self.edits.back() else { return Ok(None) };
        library.undo(undo)?;
        self.message = Some(format!("Undone: {description}"));
        Ok(self.edits.pop_back().map(|(_, undo)| undo))
    }

    /// What was last done or undone.
    pub fn message(&self) -> Option<&str> {
        self.message.as_deref()
    }

    /// The description of the edit that would be undone next.
    pub fn next(&self) -> Option<&str> {
        self.edits.back().map(|(description, _)| &**description)
    }
}

fn describe(change: &Change, games: &str) -> String {
    match change {
        Change::Favourite(true) => format!("Starred {games}"),
        Change::Favourite(false) => format!("Unstarred {games}"),
        Change::Hidden(true) => format!("Hid {games}"),
        Change::Hidden(false) => format!("Unhid {games}"),
        Change::Completion(Completion::NotSet) => format!("Cleared the completion of {games}"),
        Change::Completion(status) => {
            format!("Marked {games} as “{}”", formatting::completion(*status))
        }
        Change::Tags { add, remove } if remove.is_empty() => {
            format!("Tagged {games} with “{}”", add.join(", "))
        }
        Change::Tags { add, remove } if add.is_empty() => {
            format!("Removed “{}” from {games}", remove.join(", "))
        }
        Change::Tags { .. } => format!("Changed the tags of {games}"),
        Change::Cover(_) => format!("Changed the cover of {games}"),
    }
}
