//! The scrolling list of games, as a grid or a table.

use super::focus::games_id;
use super::intent::Intent;
use super::view_state::ViewState;
use super::{game_actions, grid, table};
use crate::search::{Filter, SearchResults, Sort};
use egui::Ui;
use tab_kit::pictures::PictureCache;
use tab_kit::table::{List, Selection};
use tab_sdk::prelude::*;

/// The list's selection and pending focus requests.
#[derive(Default)]
pub struct GameList {
    /// The position of the selected game among the results.
    position: usize,
    /// The filter and sort order of the previous frame.
    query: Option<(Filter, Sort)>,
    selection: Selection,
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
        self.selection.scroll_to_cursor();
        self.keep_selection = true;
        self.take_focus = true;
    }

    /// Keeps one of the results selected. If the selected game is hidden or removed, the next game
    /// is selected.
    pub fn update_selection(&mut self, results: &SearchResults, view: &mut ViewState) {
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
        self.select(self.position, results, view);
    }

    fn select(&mut self, position: usize, results: &SearchResults, view: &mut ViewState) {
        self.position = position.min(results.len().saturating_sub(1));
        view.selected = results.get(self.position).map(|game| game.id);
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        results: &SearchResults,
        view: &mut ViewState,
        covers: &mut PictureCache,
        intents: &mut Vec<Intent>,
    ) {
        let header = view.table.then(|| table::show_header(ui, &mut view.sort));
        if std::mem::take(&mut self.take_focus) {
            ui.memory_mut(|memory| memory.request_focus(games_id()));
            ui.request_repaint();
        }
        let id_at = |position| results.get(position).map(|game| game.id);
        let mut list = List::new(games_id(), "Game list", results.len())
            .row_ids(|position| games_id().with(id_at(position)));
        if !view.table {
            let (per_line, size) = grid::tiles(ui.available_width());
            list = list.grid(per_line, size);
        }
        self.selection.select(Some(self.position));
        let response = list.show(ui, &mut self.selection, |ui, row| {
            let Some(game) = results.get(row.index) else { return String::new() };
            match &header {
                Some(header) => table::paint_row(ui, header, row.rect, game),
                None => grid::paint_tile(ui, row.rect, game, covers),
            }
            row.response.context_menu(|ui| game_actions::menu(ui, game, intents));
            game.title.clone()
        });
        self.select(self.selection.cursor().unwrap_or(0), results, view);
        intents.extend(response.double_clicked.and_then(id_at).map(|id| Intent::Play(id, None)));
    }
}
