//! The dialog for adding tags to the selected games, and for taking tags from them.

use super::outcome::{DialogOutcome, focus_once, footer, is_submitted};
use crate::formatting;
use crate::library::{Change, Facet, Library, LibraryGame, LibrarySnapshot};
use crate::store::GameId;
use crate::ui::undo_history::UndoHistory;
use egui::{Checkbox, ScrollArea, Ui};
use std::collections::HashMap;
use std::sync::Arc;
use tab_sdk::prelude::*;
use tab_sdk::theme::ROW_HEIGHT;

const MAX_HEIGHT: f32 = 10.0 * ROW_HEIGHT;

/// Which of the games have a tag.
#[derive(Clone, Copy, PartialEq)]
enum Coverage {
    NoGame,
    SomeGames,
    AllGames,
}

struct TagRow {
    name: String,
    before: Coverage,
    wanted: Coverage,
}

/// The state of the tags dialog.
pub struct TagsDialog {
    games: Vec<GameId>,
    /// The game's title, or the number of games.
    subject: String,
    /// Every tag in the library.
    rows: Vec<TagRow>,
    typed: String,
    focus_given: bool,
    error: Option<String>,
}

impl TagsDialog {
    pub fn new<'a>(
        games: impl Iterator<Item = &'a Arc<LibraryGame>>,
        snapshot: &LibrarySnapshot,
    ) -> Self {
        let games: Vec<_> = games.collect();
        let mut counts = HashMap::<String, usize>::new();
        for tag in games.iter().flat_map(|game| &game.edits.tags) {
            *counts.entry(tag.to_lowercase()).or_default() += 1;
        }
        let rows = snapshot.groups(Facet::Tag).iter().map(|group| {
            let before = match counts.get(&group.name.to_lowercase()) {
                None => Coverage::NoGame,
                Some(&count) if count < games.len() => Coverage::SomeGames,
                Some(_) => Coverage::AllGames,
            };
            TagRow { name: group.name.clone(), before, wanted: before }
        });
        Self {
            rows: rows.collect(),
            subject: match &games[..] {
                [game] => game.title.clone(),
                _ => formatting::count(games.len(), "game"),
            },
            games: games.iter().map(|game| game.id).collect(),
            typed: String::new(),
            focus_given: false,
            error: None,
        }
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        library: &Library,
        history: &mut UndoHistory,
    ) -> DialogOutcome {
        ui.weak(format!("Choose the tags of {}.", self.subject));
        let field = widgets::text_field(ui, "New tags, separated by commas", &mut self.typed);
        focus_once(ui, &field, &mut self.focus_given);
        let mut apply = is_submitted(ui, &field);
        if !self.rows.is_empty() {
            ScrollArea::vertical().max_height(MAX_HEIGHT).auto_shrink([false, true]).show(
                ui,
                |ui| {
                    ui.spacing_mut().item_spacing.y = 0.0;
                    for row in &mut self.rows {
                        row.show(ui);
                    }
                },
            );
        }
        if let Some(error) = &self.error {
            widgets::notice(ui, Level::Error, error);
        }
        let mut cancel = false;
        footer(ui, |ui| {
            cancel = widgets::button(ui, "", "Cancel").clicked();
            apply |= widgets::primary_button(ui, "", "Apply").clicked();
        });
        if apply {
            match history.apply(library, &self.games, self.change()) {
                Ok(()) => return DialogOutcome::Closed,
                Err(error) => self.error = Some(error.to_string()),
            }
            field.request_focus();
        }
        if cancel { DialogOutcome::Closed } else { DialogOutcome::Open }
    }

    fn change(&self) -> Change {
        let changed_to = |coverage| {
            let rows = self
                .rows
                .iter()
                .filter(move |row| row.wanted == coverage && row.before != coverage);
            rows.map(|row| row.name.clone())
        };
        let typed = self.typed.split(',').map(str::trim).filter(|tag| !tag.is_empty());
        Change::Tags {
            add: changed_to(Coverage::AllGames).chain(typed.map(String::from)).collect(),
            remove: changed_to(Coverage::NoGame).collect(),
        }
    }
}

impl TagRow {
    /// A tag that only some games have goes round from that state to all and to none.
    fn show(&mut self, ui: &mut Ui) {
        let mut is_ticked = self.wanted == Coverage::AllGames;
        let checkbox = Checkbox::new(&mut is_ticked, &self.name);
        let response = ui.add(checkbox.indeterminate(self.wanted == Coverage::SomeGames));
        if response.gained_focus() {
            response.scroll_to_me(None);
        }
        if response.clicked() {
            self.wanted = match self.wanted {
                Coverage::AllGames => Coverage::NoGame,
                Coverage::NoGame if self.before == Coverage::SomeGames => Coverage::SomeGames,
                _ => Coverage::AllGames,
            };
        }
    }
}
