//! The scrolling list of games, as a grid or a table.

use super::cover_cache::CoverCache;
use super::focus::games_id;
use super::intent::Intent;
use super::view_state::ViewState;
use super::{game_actions, grid, organise, table};
use crate::library::{LibraryGame, LibrarySnapshot, PlayStates};
use crate::search::{Filter, SearchResults, Sort};
use crate::store::GameId;
use egui::Ui;
use std::collections::HashSet;
use std::sync::Arc;
use tab_kit::table::{List, Selection};
use tab_sdk::prelude::*;

/// The list's selection and pending focus requests.
#[derive(Default)]
pub struct GameList {
    /// The position among the results of the selected game. Of several, it is the one at the cursor.
    position: usize,
    /// The filter and sort order of the previous frame.
    query: Option<(Filter, Sort)>,
    selection: Selection,
    /// The snapshot that the positions in `selection` refer to.
    snapshot: Arc<LibrarySnapshot>,
    /// The games to select at the next update.
    wanted: Option<HashSet<GameId>>,
    keep_selection: bool,
    take_focus: bool,
}

impl GameList {
    pub fn focus(&mut self) {
        self.take_focus = true;
    }

    /// Scrolls to the selected game and focuses the list. The selection is kept even if the search
    /// changes in the same frame.
    pub fn reveal(&mut self) {
        self.selection.select(None);
        self.selection.scroll_to_cursor();
        self.keep_selection = true;
        self.take_focus = true;
    }

    /// Selects those of the games that are among the results, and scrolls to one of them.
    pub fn reveal_several(&mut self, games: impl Iterator<Item = GameId>) {
        self.wanted = Some(games.collect());
        self.reveal();
    }

    pub fn selected_count(&self) -> usize {
        self.selection.iter().len()
    }

    pub fn selected<'a>(
        &self,
        results: &'a SearchResults,
    ) -> impl Iterator<Item = &'a Arc<LibraryGame>> {
        self.selection.iter().filter_map(|position| results.get(position))
    }

    /// Brings the results up to date, and keeps at least one of them selected. Several games stay
    /// selected through edits and scans, but not through a new search, filter or order. If the
    /// selected games are hidden or removed, the next game is selected.
    pub fn update(
        &mut self,
        results: &mut SearchResults,
        snapshot: &Arc<LibrarySnapshot>,
        view: &mut ViewState,
    ) {
        if !Arc::ptr_eq(&self.snapshot, snapshot) {
            self.snapshot = snapshot.clone();
            if self.selected_count() > 1 {
                self.wanted = Some(self.selected(results).map(|game| game.id).collect());
                self.position = self.selection.iter().next().unwrap_or(0);
            }
        }
        results.update(snapshot, &view.filter, view.sort);
        let keep = std::mem::take(&mut self.keep_selection);
        if self
            .query
            .as_ref()
            .is_none_or(|(filter, sort)| (filter, *sort) != (&view.filter, view.sort))
        {
            let former = self.query.replace((view.filter.clone(), view.sort));
            // A new search or order selects the first game. Clearing a search keeps the selection.
            let restarts = former.is_some_and(|(filter, sort)| {
                sort != view.sort || filter.text != view.filter.text && !view.filter.text.is_empty()
            });
            self.position = 0;
            self.wanted = None;
            self.selection.select(None);
            self.selection.scroll_to_cursor();
            if restarts && !keep {
                view.selected = None;
            }
        }
        if view.selected.is_some()
            && results.get(self.position).map(|game| game.id) != view.selected
        {
            let found = results.iter().position(|game| Some(game.id) == view.selected);
            self.position = found.unwrap_or(self.position);
        }
        if let Some(wanted) = self.wanted.take() {
            self.select_several(&wanted, results);
        }
        self.select(self.position, results, view);
    }

    fn select_several(&mut self, wanted: &HashSet<GameId>, results: &SearchResults) {
        let found = results.iter().enumerate().filter(|(_, game)| wanted.contains(&game.id));
        let positions: Vec<_> = found.map(|(position, _)| position).collect();
        if positions.binary_search(&self.position).is_err() {
            self.position = positions.first().copied().unwrap_or(self.position);
        }
        self.selection.select(Some(self.position));
        self.selection.extend(positions);
    }

    fn select(&mut self, position: usize, results: &SearchResults, view: &mut ViewState) {
        self.position = position.min(results.len().saturating_sub(1));
        view.selected = results.get(self.position).map(|game| game.id);
        if self.selection.cursor() != Some(self.position) {
            self.selection.select(Some(self.position));
        }
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        results: &SearchResults,
        plays: &PlayStates,
        view: &mut ViewState,
        covers: &mut CoverCache,
        intents: &mut Vec<Intent>,
    ) {
        let header = view.table.then(|| table::show_header(ui, &mut view.sort));
        // In the first frame after a dialog has closed, the list cannot take the focus yet.
        let is_reachable = ui.memory(|memory| memory.top_modal_layer().is_none());
        if is_reachable && std::mem::take(&mut self.take_focus) {
            ui.memory_mut(|memory| memory.request_focus(games_id()));
            ui.request_repaint();
        }
        let id_at = |position| results.get(position).map(|game| game.id);
        let mut list = List::new(games_id(), "Game list", results.len())
            .multi_select(true)
            .row_ids(|position| games_id().with(id_at(position)));
        if !view.table {
            let (per_line, size) = grid::tiles(ui.available_width(), view.cover_size);
            list = list.grid(per_line, size);
        }
        let several_selected = self.selected_count() > 1;
        let response = list.show(ui, &mut self.selection, |ui, row| {
            let Some(game) = results.get(row.index) else { return String::new() };
            let state = plays.of(game);
            match &header {
                Some(header) => table::paint_row(ui, header, row.rect, game, state),
                None => grid::paint_tile(ui, row.rect, game, state, covers),
            }
            row.response.context_menu(|ui| {
                if several_selected {
                    organise::menu_for_several(ui, view.filter.hidden, intents);
                } else {
                    game_actions::menu(ui, game, state, intents);
                    organise::menu_for_one(ui, game, intents);
                }
            });
            game.title.clone()
        });
        self.select(self.selection.cursor().unwrap_or(self.position), results, view);
        // Two quick clicks with Ctrl or Shift only change the selection.
        if ui.input(|input| input.modifiers.is_none()) {
            intents
                .extend(response.double_clicked.and_then(id_at).map(|id| Intent::Play(id, None)));
        }
    }
}
