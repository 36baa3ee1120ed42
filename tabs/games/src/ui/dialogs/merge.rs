//! The dialog for choosing a game to merge into the selected game.

use super::outcome::{DialogOutcome, footer};
use crate::library::{Library, LibraryGame};
use crate::search;
use crate::store::GameId;
use egui::{Key, Ui};
use std::sync::Arc;
use tab_sdk::prelude::*;
use tab_sdk::theme::ROW_HEIGHT;

const CHOICES: usize = 7;

/// The state of the merge dialog.
pub struct MergeDialog {
    into: GameId,
    title: String,
    query: String,
    /// The cached search results. `None` means that the search must be run again.
    choices: Option<Vec<Arc<LibraryGame>>>,
    chosen: usize,
    error: Option<String>,
}

impl MergeDialog {
    pub fn new(into: &LibraryGame) -> Self {
        Self {
            into: into.id,
            title: into.title.clone(),
            query: String::new(),
            choices: None,
            chosen: 0,
            error: None,
        }
    }

    pub fn show(&mut self, ui: &mut Ui, library: &Library) -> DialogOutcome {
        ui.weak(format!(
            "Choose the entry that is the same game as {}. Its sources, tags and notes move there.",
            self.title
        ));
        let field =
            widgets::search_field(ui, "Find the other game", &mut self.query, f32::INFINITY);
        let pressed = |key| ui.input(|input| input.key_pressed(key));
        let mut merge = field.lost_focus() && pressed(Key::Enter);
        if ui.memory(|memory| memory.focused().is_none()) {
            field.request_focus();
        }
        if field.changed() {
            self.choices = None;
            self.chosen = 0;
        }
        let choices = self.choices.take().unwrap_or_else(|| self.search(library));
        if field.has_focus() {
            let moved = (self.chosen + usize::from(pressed(Key::ArrowDown)))
                .saturating_sub(pressed(Key::ArrowUp).into());
            self.chosen = moved.min(choices.len().saturating_sub(1));
        }
        self.list(ui, &choices);
        if let Some(error) = &self.error {
            widgets::notice(ui, Level::Error, error);
        }
        let other = choices.get(self.chosen).map(|game| game.id);
        self.choices = Some(choices);
        let mut cancel = false;
        footer(ui, |ui| {
            cancel = widgets::button(ui, "", "Cancel").clicked();
            merge |= ui
                .add_enabled_ui(other.is_some(), |ui| widgets::primary_button(ui, "merge", "Merge"))
                .inner
                .clicked();
        });
        if merge && let Some(other) = other {
            match library.merge(self.into, other) {
                Ok(undo) => return DialogOutcome::Edited("Merged a game into", undo),
                Err(error) => self.error = Some(error.to_string()),
            }
        }
        if cancel { DialogOutcome::Closed } else { DialogOutcome::Open }
    }

    /// Before anything is typed, suggests the games that share a long word of the title.
    fn search(&self, library: &Library) -> Vec<Arc<LibraryGame>> {
        let words = self.title.split(|c: char| !c.is_alphanumeric());
        let suggestion = words.rev().max_by_key(|word| word.len().min(5)).unwrap_or_default();
        let snapshot = library.snapshot();
        let found = if self.query.trim().is_empty() {
            search::find(&snapshot, suggestion)
        } else {
            search::suggest(&snapshot, &self.query, |game| game.id != self.into)
        };
        found.into_iter().filter(|game| game.id != self.into).take(CHOICES).cloned().collect()
    }

    fn list(&mut self, ui: &mut Ui, choices: &[Arc<LibraryGame>]) {
        ui.scope(|ui| {
            ui.set_min_height(CHOICES as f32 * ROW_HEIGHT);
            ui.spacing_mut().item_spacing.y = 0.0;
            for (position, game) in choices.iter().enumerate() {
                let row = widgets::list_row(
                    ui,
                    &format!("Choose {}", game.title),
                    position == self.chosen,
                    |ui| {
                        ui.label(&game.title);
                        ui.weak(game.sources.join(", "));
                    },
                );
                if row.clicked() {
                    self.chosen = position;
                }
            }
            if choices.is_empty() {
                ui.weak(if self.query.is_empty() {
                    "Type a part of its title."
                } else {
                    "No other game has such a title."
                });
            }
        });
    }
}
