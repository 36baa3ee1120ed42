//! Choosing the game to merge into the selected one.

use super::outcome::{Outcome, footer};
use crate::library::{Entry, Library};
use crate::search;
use crate::store::GameId;
use egui::{Key, Ui};
use std::sync::Arc;
use tab_sdk::prelude::*;
use tab_sdk::theme::ROW_HEIGHT;

const CHOICES: usize = 7;

pub struct MergePicker {
    into: GameId,
    title: String,
    query: String,
    /// `None` until searched for.
    choices: Option<Vec<Arc<Entry>>>,
    chosen: usize,
    error: Option<String>,
}

impl MergePicker {
    pub fn new(into: &Entry) -> Self {
        Self {
            into: into.id,
            title: into.title.clone(),
            query: String::new(),
            choices: None,
            chosen: 0,
            error: None,
        }
    }

    pub fn show(&mut self, ui: &mut Ui, library: &Library) -> Outcome {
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
            (self.choices, self.chosen) = (None, 0);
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
        match other.filter(|_| merge).map(|other| library.merge(self.into, other)) {
            Some(Ok(undo)) => return Outcome::Edited("Merged a game into", undo),
            Some(Err(error)) => self.error = Some(error.to_string()),
            None => {}
        }
        if cancel { Outcome::Closed } else { Outcome::Open }
    }

    /// Before anything is typed, suggests the games that share a long word of the title.
    fn search(&self, library: &Library) -> Vec<Arc<Entry>> {
        let words = self.title.split(|c: char| !c.is_alphanumeric());
        let suggestion = words.rev().max_by_key(|word| word.len().min(5)).unwrap_or_default();
        let shelf = library.shelf();
        let found = search::find(
            &shelf,
            if self.query.trim().is_empty() { suggestion } else { &self.query },
        );
        found.into_iter().filter(|game| game.id != self.into).take(CHOICES).cloned().collect()
    }

    fn list(&mut self, ui: &mut Ui, choices: &[Arc<Entry>]) {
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
