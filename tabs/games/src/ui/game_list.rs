//! The scrolling list of games, as a grid or a table. Only the visible games are drawn.
//!
//! The whole list is one stop for the Tab key, and the arrow keys move the selection within it.

use super::cell::{CellLayout, CellState};
use super::focus::games_id;
use super::intent::Intent;
use super::view_state::ViewState;
use super::{game_actions, grid, table};
use crate::search::{Filter, SearchResults, Sort};
use egui::{EventFilter, Key, Modifiers, Rect, Role, ScrollArea, Sense, Ui, WidgetInfo};
use tab_kit::pictures::PictureCache;
use tab_sdk::prelude::*;

/// The list's selection, scroll position and pending focus requests.
#[derive(Default)]
pub struct GameList {
    /// The position of the selected game among the results.
    position: usize,
    /// The filter and sort order of the previous frame.
    query: Option<(Filter, Sort)>,
    columns: usize,
    offset: f32,
    scroll_to_selection: bool,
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
        self.scroll_to_selection = true;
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
            self.scroll_to_selection = true;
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
        let table =
            if view.table { Some(table::Table::show_header(ui, &mut view.sort)) } else { None };
        let area = ui.available_rect_before_wrap();
        let cells = match &table {
            Some(table) => table.cells(),
            None => grid::cells(area.width()),
        };
        let focused = self.handle_focus(ui, area);
        if focused
            || ui.memory(|memory| memory.focused().is_none() && memory.top_modal_layer().is_none())
        {
            let page = (area.height() / cells.size.y).max(1.0) as usize * cells.columns;
            self.move_selection(ui, cells.columns, page, results, view);
        }

        let scroll = self.scroll_area(view, cells, area);
        let shown = scroll.show_viewport(ui, |ui, viewport| {
            ui.set_height(
                results.len().div_ceil(cells.columns) as f32 * cells.size.y + 2.0 * cells.margin.y,
            );
            let origin = ui.max_rect().min.to_vec2();
            let row_at = |y: f32| ((y - cells.margin.y) / cells.size.y) as usize;
            let visible = row_at(viewport.top()) * cells.columns
                ..(row_at(viewport.bottom()) + 1) * cells.columns;
            let ui = ui.new_child(egui::UiBuilder::new().accessibility_parent(games_id()));
            for (position, game) in
                visible.map_while(|position| Some((position, results.get(position)?)))
            {
                let rect = cells.rect(position).translate(origin);
                let response = ui.interact(rect, games_id().with(game.id), Sense::CLICK);
                if response.clicked() || response.secondary_clicked() {
                    self.select(position, results, view);
                    self.take_focus = response.clicked();
                    ui.request_repaint();
                }
                if response.double_clicked() {
                    intents.push(Intent::Play(game.id, None));
                }
                let state = CellState {
                    selected: position == self.position,
                    focused,
                    hovered: response.hovered(),
                };
                describe_for_screen_readers(&ui, &response, &game.title, state);
                match &table {
                    Some(table) => table.paint_row(&ui, rect, game, state),
                    None => grid::paint_tile(&ui, rect, game, state, covers),
                }
                response.context_menu(|ui| game_actions::menu(ui, game, intents));
            }
        });
        self.offset = shown.state.clamped_offset().y;
    }

    /// The scroll area. It scrolls to the selection on request, or if the number of columns has
    /// changed.
    fn scroll_area(&mut self, view: &ViewState, cells: CellLayout, area: Rect) -> ScrollArea {
        let mut scroll = ScrollArea::vertical().id_salt(view.table).auto_shrink(false);
        let reflowed = std::mem::replace(&mut self.columns, cells.columns) != cells.columns;
        if std::mem::take(&mut self.scroll_to_selection) || reflowed {
            let target = cells.rect(self.position).expand2(cells.margin);
            scroll = scroll.vertical_scroll_offset(
                self.offset.max(target.bottom() - area.height()).min(target.top()),
            );
        }
        scroll
    }

    /// Makes the list focusable, and returns whether it has the focus.
    fn handle_focus(&mut self, ui: &Ui, area: Rect) -> bool {
        let response = ui.interact(area, games_id(), Sense::focusable_noninteractive());
        response.widget_info(|| WidgetInfo::labeled(Role::ListBox, true, "Game list"));
        if std::mem::take(&mut self.take_focus) {
            response.request_focus();
            ui.request_repaint();
        }
        let keys = EventFilter {
            horizontal_arrows: true,
            vertical_arrows: true,
            escape: true,
            tab: false,
        };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(games_id(), keys));
        response.has_focus()
    }

    fn move_selection(
        &mut self,
        ui: &Ui,
        columns: usize,
        page: usize,
        results: &SearchResults,
        view: &mut ViewState,
    ) {
        let steps = [
            (Key::ArrowLeft, -1),
            (Key::ArrowRight, 1),
            (Key::ArrowUp, -columns.cast_signed()),
            (Key::ArrowDown, columns.cast_signed()),
            (Key::PageUp, -page.cast_signed()),
            (Key::PageDown, page.cast_signed()),
            (Key::Home, isize::MIN),
            (Key::End, isize::MAX),
        ];
        for (key, step) in steps {
            for _ in 0..ui.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, key)) {
                if key != Key::ArrowUp || self.position >= columns {
                    self.select(self.position.saturating_add_signed(step), results, view);
                }
                self.scroll_to_selection = true;
                // Until the list has had the focus for a frame, egui would use the arrow key to
                // move the focus away.
                ui.memory_mut(|memory| {
                    memory.move_focus(egui::FocusDirection::None);
                    if !memory.has_focus(games_id()) {
                        memory.request_focus(games_id());
                    }
                });
            }
        }
    }
}

fn describe_for_screen_readers(ui: &Ui, response: &egui::Response, title: &str, state: CellState) {
    response.widget_info(|| WidgetInfo::labeled(Role::ListBoxOption, true, title));
    ui.accesskit_node_builder(response.id, |node| node.set_selected(state.selected));
    if state.selected {
        ui.accesskit_node_builder(games_id(), |node| {
            node.set_active_descendant(response.id.accesskit_id())
        });
    }
}
