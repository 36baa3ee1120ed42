//! The table of games. Only the visible rows are laid out, so a long list costs no more.

use tab_sdk::egui::{
    self, Button, DragAndDrop, EventFilter, Id, Key, Modifiers, Rect, Response, Role, ScrollArea,
    Sense, StrokeKind, Ui, WidgetInfo, vec2,
};
use tab_sdk::theme::{Colors, RADIUS, ROW_HEIGHT};

use super::Intent;
use super::covers::Covers;
use super::row::{self, Cell, Column, OptionalContent, Row};
use super::selection::Selection;
use crate::database::Side;
use crate::listing::{Query, SortKey};
use crate::model::{DealRule, ItemId, Priority};
use crate::ownership::Ownership;

/// The whole table is one stop for the Tab key; the arrow keys move within it.
pub fn focus_id() -> Id {
    Id::unique("wishlist table")
}

/// The payload of a row that is being dragged.
struct Dragged(ItemId);

/// The table's inputs for one frame.
pub struct Table<'a> {
    pub selection: &'a mut Selection,
    pub query: &'a mut Query,
    pub ownership: &'a Ownership,
    pub covers: &'a mut Covers,
    pub optional: OptionalContent,
    pub rule: DealRule,
    pub checks_failing: bool,
    /// False while a dialog or a popup is open.
    pub accepts_keys: bool,
}

impl Table<'_> {
    pub fn show(mut self, ui: &mut Ui) -> Option<Intent> {
        ui.spacing_mut().item_spacing.y = 0.0;
        let count = self.selection.rows().len();
        let columns = row::columns(ui.max_rect().x_range(), count, self.optional);
        self.header(ui, &columns);
        ui.add_space(4.0);

        let body = ui.available_rect_before_wrap();
        let list = ui.interact(body, focus_id(), Sense::focusable_noninteractive());
        list.widget_info(|| WidgetInfo::labeled(Role::ListBox, true, "Wished games"));
        let height = self.optional.row_height();
        let mut intent = self.handle_keys(ui, &list, (body.height() / height) as usize);
        let scroll_target = self.selection.take_scroll_target();
        let area = ScrollArea::vertical().auto_shrink(false).animated(false);
        area.show_rows(ui, height, count, |ui, visible| {
            let first = visible.start;
            let origin = ui.max_rect().min;
            let size = vec2(ui.available_width(), height);
            let rect_of = |index: usize| {
                let below = (index as f32 - first as f32) * height;
                Rect::from_min_size(origin + vec2(0.0, below), size)
            };
            if let Some(index) = scroll_target {
                ui.scroll_to_rect(rect_of(index), None);
            }
            for index in visible {
                let row_intent = self.row(ui, index, rect_of(index), &columns);
                intent = intent.take().or(row_intent);
            }
            scroll_while_dragging(ui, body);
        });
        intent
    }

    fn header(&mut self, ui: &mut Ui, columns: &[Column]) {
        let colors = Colors::of(ui);
        let (_, rect) = ui.allocate_space(vec2(ui.available_width(), ROW_HEIGHT + 2.0));
        for column in columns {
            let area = Rect::from_x_y_ranges(column.span.expand(4.0), rect.y_range());
            let response = ui.interact(area, focus_id().with(column.heading), Sense::click());
            let is_sorted = self.query.sort == column.key;
            let name = match column.key {
                SortKey::Manual => "Sort in my order".to_owned(),
                _ => format!("Sort by {}", column.heading.to_lowercase()),
            };
            response.widget_info(|| WidgetInfo::selected(Role::Button, true, is_sorted, &name));
            if response.has_focus() {
                let ring = (1.0, colors.accent);
                ui.painter().rect_stroke(area, RADIUS, ring, StrokeKind::Inside);
            }
            let is_highlighted = is_sorted || response.hovered();
            let color = if is_highlighted { colors.text_strong } else { colors.text_subdued };
            let mut cell = Cell::new(ui, column, rect);
            cell.text(column.heading, color);
            if is_sorted && column.key != SortKey::Manual {
                let arrow = if self.query.descending { "arrow-down" } else { "arrow-up" };
                cell.icon(arrow, colors.text_subdued);
            }
            if response.on_hover_text(name).clicked() {
                let is_reversible = is_sorted && column.key != SortKey::Manual;
                self.query.descending = is_reversible && !self.query.descending;
                self.query.sort = column.key;
                ui.request_repaint();
            }
        }
        ui.painter().hline(rect.x_range(), rect.bottom(), (1.0, colors.border));
    }

    fn handle_keys(&mut self, ui: &Ui, list: &Response, page: usize) -> Option<Intent> {
        let nothing_focused = ui.memory(|memory| memory.focused().is_none());
        if !self.accepts_keys || !(list.has_focus() || nothing_focused) {
            return None;
        }
        let filter = EventFilter { vertical_arrows: true, escape: true, ..EventFilter::default() };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(focus_id(), filter));
        if list.gained_focus() && self.selection.cursor().is_none() {
            self.selection.select(0);
        }
        // Use each event's own modifiers, because Shift may be released before the frame runs.
        for (key, modifiers) in
            ui.input(|input| input.events.iter().filter_map(key_press).collect::<Vec<_>>())
        {
            let cursor = self.selection.cursor();
            let to = match key {
                Key::ArrowDown => cursor.map_or(0, |index| index + 1),
                Key::ArrowUp => cursor.unwrap_or(0).saturating_sub(1),
                Key::PageDown => cursor.unwrap_or(0) + page,
                Key::PageUp => cursor.unwrap_or(0).saturating_sub(page),
                Key::Home => 0,
                Key::End => usize::MAX,
                _ => continue,
            };
            self.move_cursor(ui, to, modifiers);
            list.request_focus();
            ui.memory_mut(|memory| memory.move_focus(egui::FocusDirection::None));
        }
        let presses = |key| ui.input_mut(|it| it.count_and_consume_key(Modifiers::NONE, key));
        if ui.input_mut(|input| input.consume_key(Modifiers::COMMAND, Key::A)) {
            self.selection.select_all();
        }
        if list.has_focus() && presses(Key::Escape) > 0 {
            self.selection.clear();
        }
        (presses(Key::Enter) > 0).then_some(Intent::Edit)
    }

    fn move_cursor(&mut self, ui: &Ui, index: usize, modifiers: Modifiers) {
        if modifiers.shift {
            self.selection.extend_to(index);
        } else {
            self.selection.select(index);
        }
        // The details pane was drawn before the selection moved, so it needs another frame.
        ui.request_repaint();
    }

    fn row(&mut self, ui: &mut Ui, index: usize, rect: Rect, columns: &[Column]) -> Option<Intent> {
        let item = self.selection.rows()[index].clone();
        let row = Row {
            item: &item,
            number: index + 1,
            owned: self.ownership.find(&item),
            rule: self.rule,
            checks_failing: self.checks_failing,
        };
        let can_move = self.query.is_manual();
        let sense = if can_move { Sense::CLICK | Sense::DRAG } else { Sense::CLICK };
        let response = ui.interact(rect, focus_id().with(item.id), sense);
        let was_selected = self.selection.contains(item.id);
        let is_grabbed = response.drag_started() || response.secondary_clicked();
        let modifiers = ui.input(|input| input.modifiers);
        if response.clicked() && modifiers.command {
            self.selection.toggle(index);
        } else if response.clicked() || (is_grabbed && !was_selected) {
            self.move_cursor(ui, index, modifiers);
        }
        if response.clicked() || is_grabbed {
            ui.memory_mut(|memory| memory.request_focus(focus_id()));
        }

        let is_selected = self.selection.contains(item.id);
        response.widget_info(|| WidgetInfo::labeled(Role::ListBoxOption, true, row.label()));
        ui.accesskit_node_builder(response.id, |node| node.set_selected(is_selected));
        self.highlight(ui, &response, index, is_selected);
        row.paint(ui, rect, columns, self.optional.covers.then_some(self.covers));

        let mut intent = response.double_clicked().then_some(Intent::Edit);
        response.context_menu(|ui| intent = context_menu(ui));
        if can_move {
            response.dnd_set_drag_payload(Dragged(item.id));
            intent = intent.or(handle_drop(ui, &response, item.id));
        }
        intent
    }

    fn highlight(&self, ui: &Ui, row: &Response, index: usize, is_selected: bool) {
        let colors = Colors::of(ui);
        let rect = row.rect.shrink2(vec2(4.0, 0.0));
        if is_selected || row.hovered() {
            let fill = if is_selected { colors.accent_soft } else { colors.control };
            ui.painter().rect_filled(rect, RADIUS, fill);
        }
        if self.selection.cursor() == Some(index) && ui.memory(|it| it.has_focus(focus_id())) {
            let ring = (1.0, colors.accent);
            ui.painter().rect_stroke(rect, RADIUS, ring, StrokeKind::Inside);
            let current = row.id.accesskit_id();
            ui.accesskit_node_builder(focus_id(), |list| list.set_active_descendant(current));
        }
    }
}

fn key_press(event: &egui::Event) -> Option<(Key, Modifiers)> {
    match event {
        egui::Event::Key { key, pressed: true, modifiers, .. } => Some((*key, *modifiers)),
        _ => None,
    }
}

fn context_menu(ui: &mut Ui) -> Option<Intent> {
    let entry = |ui: &mut Ui, text: &str, intent: Intent| {
        let button = Button::new(text).shortcut_text(intent.shortcut_text(ui));
        ui.add(button).accessible_name(text).clicked().then_some(intent)
    };
    ui.spacing_mut().item_spacing.y = 0.0;
    let edit = entry(ui, "Edit…", Intent::Edit);
    let priority = ui.menu_button("Priority", |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        let entries = Priority::ALL.map(|it| entry(ui, it.label(), Intent::SetPriority(it)));
        entries.into_iter().flatten().next()
    });
    let rest = [
        entry(ui, "Move up", Intent::MoveOneRow(Side::Before)),
        entry(ui, "Move down", Intent::MoveOneRow(Side::After)),
        entry(ui, "Remove", Intent::Remove),
    ];
    let rest = rest.into_iter().flatten().next();
    edit.or(priority.inner.flatten()).or(rest)
}

/// Shows where a dragged row would land, and moves it there on release.
fn handle_drop(ui: &Ui, row: &Response, anchor: ItemId) -> Option<Intent> {
    row.dnd_hover_payload::<Dragged>()?;
    let is_upper_half = ui.pointer_latest_pos()?.y < row.rect.center().y;
    let side = if is_upper_half { Side::Before } else { Side::After };
    let y = if is_upper_half { row.rect.top() + 1.0 } else { row.rect.bottom() - 1.0 };
    let line = (2.0, Colors::of(ui).accent);
    ui.painter().hline(row.rect.x_range().shrink(4.0), y, line);
    let dragged = row.dnd_release_payload::<Dragged>()?;
    Some(Intent::Move(dragged.0, side, anchor))
}

fn scroll_while_dragging(ui: &Ui, body: Rect) {
    if DragAndDrop::has_payload_of_type::<Dragged>(ui)
        && let Some(pointer) = ui.pointer_latest_pos()
    {
        let no_scroll_zone = body.y_range().shrink(ROW_HEIGHT.min(body.height() / 2.0));
        let speed = (no_scroll_zone.clamp(pointer.y) - pointer.y) * 20.0;
        ui.scroll_with_delta(vec2(0.0, speed * ui.input(|input| input.stable_dt.min(0.05))));
        ui.request_repaint();
    }
}
