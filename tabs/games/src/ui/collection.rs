//! The scrolling games, as grid or table. Only the visible ones cost anything.
//!
//! The whole collection is one stop for the Tab key; the arrows move the selection within it.

use super::cell::Look;
use super::covers::Covers;
use super::focus::games_id as id;
use super::intent::Intent;
use super::view::View;
use super::{grid, offers, table};
use crate::search::{Filter, Results, Sort};
use egui::{EventFilter, Key, Modifiers, Rect, Role, ScrollArea, Sense, Ui, WidgetInfo};
use tab_sdk::prelude::*;

#[derive(Default)]
pub struct Collection {
    /// Of the selected game among the results.
    position: usize,
    query: Option<(Filter, Sort)>,
    columns: usize,
    offset: f32,
    scroll_to_selection: bool,
    keep_selection: bool,
    take_focus: bool,
}

impl Collection {
    pub fn focus(&mut self) {
        self.take_focus = true;
    }

    /// Shows the selected game, whatever else changes with it.
    pub fn reveal(&mut self) {
        (self.scroll_to_selection, self.keep_selection, self.take_focus) = (true, true, true);
    }

    /// Keeps one of the results selected. A game that is hidden or removed passes that to the next.
    pub fn settle(&mut self, results: &Results, view: &mut View) {
        let keep = std::mem::take(&mut self.keep_selection);
        if self
            .query
            .as_ref()
            .is_none_or(|(filter, sort)| (filter, *sort) != (&view.filter, view.sort))
        {
            let former = self.query.replace((view.filter.clone(), view.sort));
            // A new search or order starts at the top. Clearing a search stays with its find.
            let restarts = former.is_some_and(|(filter, sort)| {
                sort != view.sort || filter.text != view.filter.text && !view.filter.text.is_empty()
            });
            (self.position, self.scroll_to_selection) = (0, true);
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

    fn select(&mut self, position: usize, results: &Results, view: &mut View) {
        self.position = position.min(results.len().saturating_sub(1));
        view.selected = results.get(self.position).map(|game| game.id);
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        results: &Results,
        view: &mut View,
        covers: &mut Covers,
        intents: &mut Vec<Intent>,
    ) {
        let table = view.table.then(|| table::Table::show_header(ui, &mut view.sort));
        let area = ui.available_rect_before_wrap();
        let cells = table.as_ref().map_or_else(|| grid::cells(area.width()), table::Table::cells);
        let focused = self.handle_focus(ui, area);
        if focused
            || ui.memory(|memory| memory.focused().is_none() && memory.top_modal_layer().is_none())
        {
            let page = (area.height() / cells.size.y).max(1.0) as usize * cells.columns;
            self.move_selection(ui, cells.columns, page, results, view);
        }

        let mut scroll = ScrollArea::vertical().id_salt(view.table).auto_shrink(false);
        let reflowed = std::mem::replace(&mut self.columns, cells.columns) != cells.columns;
        if std::mem::take(&mut self.scroll_to_selection) || reflowed {
            let target = cells.rect(self.position).expand2(cells.margin);
            scroll = scroll.vertical_scroll_offset(
                self.offset.max(target.bottom() - area.height()).min(target.top()),
            );
        }
        let shown = scroll.show_viewport(ui, |ui, viewport| {
            ui.set_height(
                results.len().div_ceil(cells.columns) as f32 * cells.size.y + 2.0 * cells.margin.y,
            );
            let origin = ui.max_rect().min.to_vec2();
            let row_at = |y: f32| ((y - cells.margin.y) / cells.size.y) as usize;
            let visible = row_at(viewport.top()) * cells.columns
                ..(row_at(viewport.bottom()) + 1) * cells.columns;
            let ui = ui.new_child(egui::UiBuilder::new().accessibility_parent(id()));
            for (position, game) in
                visible.map_while(|position| Some((position, results.get(position)?)))
            {
                let rect = cells.rect(position).translate(origin);
                let response = ui.interact(rect, id().with(game.id), Sense::CLICK);
                if response.clicked() || response.secondary_clicked() {
                    self.select(position, results, view);
                    self.take_focus = response.clicked();
                    ui.request_repaint();
                }
                if response.double_clicked() {
                    intents.push(Intent::Play(game.id, None));
                }
                let look = Look {
                    selected: position == self.position,
                    focused,
                    hovered: response.hovered(),
                };
                response
                    .widget_info(|| WidgetInfo::labeled(Role::ListBoxOption, true, &game.title));
                ui.accesskit_node_builder(response.id, |node| node.set_selected(look.selected));
                if look.selected {
                    ui.accesskit_node_builder(id(), |node| {
                        node.set_active_descendant(response.id.accesskit_id())
                    });
                }
                match &table {
                    Some(table) => table.paint_row(&ui, rect, game, look),
                    None => grid::paint_tile(&ui, rect, game, look, covers),
                }
                response.context_menu(|ui| offers::menu(ui, game, intents));
            }
        });
        self.offset = shown.state.clamped_offset().y;
    }

    fn handle_focus(&mut self, ui: &Ui, area: Rect) -> bool {
        let response = ui.interact(area, id(), Sense::focusable_noninteractive());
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
        ui.memory_mut(|memory| memory.set_focus_lock_filter(id(), keys));
        response.has_focus()
    }

    fn move_selection(
        &mut self,
        ui: &Ui,
        columns: usize,
        page: usize,
        results: &Results,
        view: &mut View,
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
                // Until the focus has been here for a frame, egui would move it with the arrow.
                ui.memory_mut(|memory| {
                    memory.move_focus(egui::FocusDirection::None);
                    if !memory.has_focus(id()) {
                        memory.request_focus(id());
                    }
                });
            }
        }
    }
}
