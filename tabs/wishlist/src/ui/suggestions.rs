//! Title suggestions from Steam's search, shown under the editor's title field.

use std::sync::Arc;
use tab_sdk::egui::{Align, Key, Layout, Modifiers, Popup, Response, ScrollArea, Ui};
use tab_sdk::prelude::*;
use tab_sdk::theme::ROW_HEIGHT;

use crate::services::{Steam, Suggestion};
use tab_kit::http::with_retries;

/// How long typing must pause before a search is sent.
const DEBOUNCE_SECONDS: f64 = 0.3;

/// The state of the suggestion popup and its search.
#[derive(Default)]
pub struct Suggestions {
    /// The next text to search for, and the time at which to send it.
    pending: Option<(String, f64)>,
    search: Background<Vec<Suggestion>>,
    found: Option<Result<Vec<Suggestion>>>,
    highlighted: Option<usize>,
    is_open: bool,
    /// Whether the user explicitly requested this search. Only then is an empty result shown.
    is_requested: bool,
}

impl Suggestions {
    /// Schedules a search for newly typed text.
    pub fn on_typed(&mut self, ui: &Ui, text: &str) {
        let text = text.trim();
        if text.chars().count() < 2
            || text.contains("://")
            || text.contains(".com/")
            || text.len() > 200
        {
            return self.close();
        }
        self.pending = Some((text.to_owned(), ui.input(|input| input.time) + DEBOUNCE_SECONDS));
        self.is_open = true;
        self.highlighted = None;
        self.is_requested = false;
    }

    /// Searches at once, because the user asked for it.
    pub fn request(&mut self, text: &str) {
        let pending = Some((text.trim().to_owned(), 0.0));
        *self = Self { pending, is_open: true, is_requested: true, ..Self::default() };
    }

    pub fn close(&mut self) {
        *self = Self::default();
    }

    fn list(&self) -> &[Suggestion] {
        self.found.as_ref().and_then(|found| found.as_deref().ok()).unwrap_or_default()
    }

    /// Returns the suggestion that was chosen with Enter. Call this before drawing the text field,
    /// which would consume the keys.
    pub fn handle_keys(&mut self, ui: &Ui) -> Option<Suggestion> {
        let last = self.list().len().checked_sub(1)?;
        let pressed = |key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        if pressed(Key::ArrowDown) {
            self.highlighted = Some(self.highlighted.map_or(0, |index| last.min(index + 1)));
        } else if pressed(Key::ArrowUp) {
            self.highlighted = self.highlighted.and_then(|index| index.checked_sub(1));
        } else if pressed(Key::Escape) {
            self.close();
        }
        let highlighted = self.list().get(self.highlighted?)?;
        if pressed(Key::Enter) { Some(highlighted.clone()) } else { None }
    }

    /// Returns the suggestion that was clicked.
    pub fn show(
        &mut self,
        ui: &Ui,
        field: &Response,
        steam: &Arc<Steam>,
        country: &'static str,
    ) -> Option<Suggestion> {
        let is_outside = |id| ui.read_response(id).is_some_and(|it| it.layer_id == field.layer_id);
        if ui.memory(|memory| memory.focused()).is_some_and(|id| id != field.id && is_outside(id)) {
            self.close();
        }
        self.poll_search(ui, steam, country);
        if !self.is_open
            || (self.list().is_empty() && !self.is_requested && !matches!(self.found, Some(Err(_))))
        {
            return None;
        }
        let popup = Popup::from_response(field).open(true).gap(2.0).width(field.rect.width());
        popup
            .show(|ui| {
                ui.set_width(field.rect.width() - 14.0);
                self.contents(ui)
            })?
            .inner
    }

    /// Collects a finished search, and starts the next one when it is due.
    fn poll_search(&mut self, ui: &Ui, steam: &Arc<Steam>, country: &'static str) {
        let is_running = self.search.is_running();
        if let Some(found) = self.search.take() {
            self.found = Some(found);
            self.highlighted = None;
        }
        let now = ui.input(|input| input.time);
        let Some((term, send_at)) = &self.pending else { return };
        if now >= *send_at && !is_running {
            let term = term.clone();
            self.pending = None;
            let steam = steam.clone();
            self.search.start(move || Ok(with_retries(|| steam.suggest(country, &term))?));
        } else {
            ui.request_repaint_after_secs(0.1);
        }
    }

    fn contents(&self, ui: &mut Ui) -> Option<Suggestion> {
        match &self.found {
            None => _ = ui.weak("Searching Steam…"),
            Some(Err(error)) => _ = ui.weak(format!("Steam: {error}")),
            Some(Ok(found)) if found.is_empty() => {
                _ = ui.weak("Steam has no game with such a title.")
            }
            Some(Ok(_)) => {}
        }
        ui.spacing_mut().item_spacing.y = 0.0;
        let mut chosen = None;
        let height = ROW_HEIGHT * self.list().len().min(6) as f32;
        ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
            for (index, suggestion) in self.list().iter().enumerate() {
                let is_highlighted = self.highlighted == Some(index);
                let name = format!("{}, Steam app {}", suggestion.title, suggestion.appid);
                let row = widgets::list_row(ui, &name, is_highlighted, |ui| {
                    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                        ui.weak(suggestion.appid.to_string());
                        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                            ui.label(&suggestion.title)
                        });
                    });
                });
                if is_highlighted && !ui.clip_rect().contains_rect(row.rect) {
                    row.scroll_to_me(None);
                }
                if row.clicked() {
                    chosen = Some(suggestion.clone());
                }
            }
        });
        chosen
    }
}
