//! The scrolling rows of a table, or the tiles of a grid.

use super::geometry::{Geometry, ROW_MARGIN, TILE_MARGIN};
use super::keys::Moves;
use super::{Selection, highlight};
use tab_sdk::egui::{
    DragAndDrop, EventFilter, FocusDirection, Id, Key, Modifiers, Popup, Rect, Response, Role,
    ScrollArea, Sense, Ui, UiBuilder, Vec2, WidgetInfo, vec2,
};
use tab_sdk::theme::ROW_HEIGHT;

/// A row or tile to paint.
#[non_exhaustive]
pub struct Row {
    /// Its position in the list.
    pub index: usize,
    /// Its place on screen. The highlight has been painted.
    pub rect: Rect,
    /// For a context menu, a tooltip, or drag and drop.
    pub response: Response,
}

/// What the user did to a list in this frame.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct ListResponse {
    /// The row that was clicked.
    pub clicked: Option<usize>,
    /// The row that was double-clicked.
    pub double_clicked: Option<usize>,
    /// The row at the cursor, if Enter was pressed.
    pub entered: Option<usize>,
}

/// A list that fills the rest of its `Ui`. It is one stop for the Tab key. The arrow, page, Home
/// and End keys move within it.
#[must_use = "call `show`"]
pub struct List<'a> {
    id: Id,
    name: &'a str,
    count: usize,
    row_height: f32,
    /// The number of tiles in a line, and their size.
    grid: Option<(usize, Vec2)>,
    row_id: Option<Box<dyn Fn(usize) -> Id + 'a>>,
    reads_keys: Option<bool>,
    is_multi_select: bool,
    is_draggable: bool,
    sticks_to_bottom: bool,
}

/// What a list remembers of its previous frame.
#[derive(Clone, Copy, Default)]
struct Scrolled {
    offset: f32,
    tiles_per_line: Option<usize>,
}

impl<'a> List<'a> {
    /// `id` is what has the keyboard focus, and `name` is for screen readers.
    pub fn new(id: Id, name: &'a str, count: usize) -> Self {
        Self {
            id,
            name,
            count,
            row_height: ROW_HEIGHT,
            grid: None,
            row_id: None,
            reads_keys: None,
            is_multi_select: false,
            is_draggable: false,
            sticks_to_bottom: false,
        }
    }

    /// Replaces the theme's row height.
    pub fn row_height(self, height: f32) -> Self {
        Self { row_height: height.max(1.0), ..self }
    }

    /// Shows tiles in place of rows. The grid has a margin of 6 points.
    pub fn grid(self, tiles_per_line: usize, size: Vec2) -> Self {
        Self { grid: Some((tiles_per_line.max(1), size.max(Vec2::splat(1.0)))), ..self }
    }

    /// Identifies rows by their items and not their indices, so that an open context menu or a drag
    /// stays with its item when the rows change.
    pub fn row_ids(self, row_id: impl Fn(usize) -> Id + 'a) -> Self {
        Self { row_id: Some(Box::new(row_id)), ..self }
    }

    /// Decides whether the list gets the keys. By default it does while it has the focus, or while
    /// nothing has and no dialog or popup is open.
    pub fn reads_keys(self, reads_keys: bool) -> Self {
        Self { reads_keys: Some(reads_keys), ..self }
    }

    /// Lets Shift, Ctrl and Ctrl+A select several rows, and Escape none. Ctrl with an arrow key moves
    /// on without selecting, and Ctrl+Space then adds or removes that row.
    pub fn multi_select(self, is_multi_select: bool) -> Self {
        Self { is_multi_select, ..self }
    }

    /// Lets rows be dragged, and scrolls while a drag's payload is near an edge.
    pub fn draggable(self, is_draggable: bool) -> Self {
        Self { is_draggable, ..self }
    }

    /// Keeps the last row in view until the user scrolls up, as in a log.
    pub fn stick_to_bottom(self, sticks_to_bottom: bool) -> Self {
        Self { sticks_to_bottom, ..self }
    }

    /// Calls `paint` for each visible row. It returns the row's text for screen readers.
    pub fn show(
        self,
        ui: &mut Ui,
        selection: &mut Selection,
        mut paint: impl FnMut(&Ui, &Row) -> String,
    ) -> ListResponse {
        selection.truncate(self.count);
        let area = ui.available_rect_before_wrap();
        let geometry = self.geometry(area.width());
        let list = ui.interact(area, self.id, Sense::focusable_noninteractive());
        list.widget_info(|| WidgetInfo::labeled(Role::ListBox, true, self.name));
        let mut response = ListResponse::default();
        if self.count > 0 && self.reads_keys.unwrap_or_else(|| list.has_focus() || is_idle(ui)) {
            let page = geometry.page(area.height());
            let moves = Moves {
                count: self.count,
                per_line: geometry.per_line,
                page,
                is_multi_select: self.is_multi_select,
            };
            response.entered = self.handle_keys(ui, &list, &moves, selection);
        }

        let scroll_area = self.scroll_area(ui, geometry, area.height(), selection);
        let shown = scroll_area.show_viewport(ui, |ui, viewport| {
            ui.set_height(geometry.height(self.count));
            let origin = ui.max_rect().min.to_vec2();
            let rows = ui.new_child(UiBuilder::new().accessibility_parent(self.id));
            for index in geometry.visible(viewport.y_range(), self.count) {
                let row =
                    self.interact(&rows, index, geometry.rect(index).translate(origin), selection);
                highlight::paint(
                    &rows,
                    &list,
                    &row.response,
                    index,
                    selection,
                    self.grid.is_some(),
                );
                let name = paint(&rows, &row);
                row.response.widget_info(|| WidgetInfo::labeled(Role::ListBoxOption, true, &name));
                let is_selected = selection.contains(index);
                rows.accesskit_node_builder(row.response.id, |node| node.set_selected(is_selected));
                if row.response.clicked() {
                    response.clicked = Some(index);
                }
                if row.response.double_clicked() {
                    response.double_clicked = Some(index);
                }
            }
            if self.is_draggable {
                scroll_while_dragging(ui, area);
            }
        });
        let offset = shown.state.clamped_offset().y;
        let scrolled = Scrolled { offset, tiles_per_line: self.tiles_per_line() };
        ui.data_mut(|data| data.insert_temp(self.id, scrolled));
        response
    }

    fn tiles_per_line(&self) -> Option<usize> {
        self.grid.map(|(per_line, _)| per_line)
    }

    fn geometry(&self, width: f32) -> Geometry {
        match self.grid {
            Some((per_line, size)) => Geometry { per_line, size, margin: TILE_MARGIN },
            None => {
                let size = vec2((width - 2.0 * ROW_MARGIN).max(0.0), self.row_height);
                Geometry { per_line: 1, size, margin: ROW_MARGIN }
            }
        }
    }

    /// Scrolls to the cursor on request, or if the items have been rearranged.
    fn scroll_area(
        &self,
        ui: &Ui,
        geometry: Geometry,
        height: f32,
        selection: &mut Selection,
    ) -> ScrollArea {
        let previous: Scrolled = ui.data(|data| data.get_temp(self.id)).unwrap_or_default();
        let area = ScrollArea::vertical().id_salt(self.id).auto_shrink(false).animated(false);
        let is_rearranged = previous.tiles_per_line != self.tiles_per_line();
        if (selection.take_scroll_request() || is_rearranged)
            && let Some(cursor) = selection.focused_row()
        {
            let target = geometry.rect(cursor).expand(geometry.margin);
            let offset = previous.offset.max(target.bottom() - height).min(target.top());
            return area.vertical_scroll_offset(offset);
        }
        area.stick_to_bottom(self.sticks_to_bottom)
    }

    /// Returns the row on which Enter was pressed.
    fn handle_keys(
        &self,
        ui: &Ui,
        list: &Response,
        moves: &Moves,
        selection: &mut Selection,
    ) -> Option<usize> {
        let filter = EventFilter {
            horizontal_arrows: true,
            vertical_arrows: true,
            escape: true,
            tab: false,
        };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(self.id, filter));
        let presses = moves.take_presses(ui);
        if list.gained_focus() && selection.cursor().is_none() && presses.is_empty() {
            selection.move_to(if self.sticks_to_bottom { self.count - 1 } else { 0 }, false);
        }
        for (key, modifiers) in presses {
            let target = moves.target(key, selection.focused_row());
            if modifiers.command && !modifiers.shift && !matches!(key, Key::Home | Key::End) {
                selection.move_focus_to(target);
            } else {
                selection.move_to(target, self.is_multi_select && modifiers.shift);
            }
            self.focus(ui);
            // Until the list has had the focus for a frame, egui would use the arrow key to move the
            // focus away.
            ui.memory_mut(|memory| memory.move_focus(FocusDirection::None));
        }
        if ui.memory(|memory| memory.focused()).is_some_and(|id| id != self.id) {
            return None;
        }
        let pressed = |modifiers, key| ui.input_mut(|input| input.consume_key(modifiers, key));
        if self.is_multi_select && pressed(Modifiers::COMMAND, Key::A) {
            selection.select_all(self.count);
            self.focus(ui);
        }
        // Space alone works too, because macOS takes Cmd+Space.
        if self.is_multi_select
            && let Some(row) = selection.focused_row()
            && (pressed(Modifiers::COMMAND, Key::Space)
                || selection.is_detached() && pressed(Modifiers::NONE, Key::Space))
        {
            selection.toggle(row);
            selection.move_focus_to(row);
            ui.request_repaint();
        }
        if self.is_multi_select && list.has_focus() && pressed(Modifiers::NONE, Key::Escape) {
            selection.select(None);
            ui.request_repaint();
        }
        let cursor = selection.cursor()?;
        pressed(Modifiers::NONE, Key::Enter).then_some(cursor)
    }

    fn focus(&self, ui: &Ui) {
        // Requesting the focus again would reset its lock on the arrow keys.
        if !ui.memory(|memory| memory.has_focus(self.id)) {
            ui.memory_mut(|memory| memory.request_focus(self.id));
        }
        // Whatever shows the selection may have been drawn already.
        ui.request_repaint();
    }

    fn interact(&self, ui: &Ui, index: usize, rect: Rect, selection: &mut Selection) -> Row {
        let id = self.row_id.as_ref().map_or_else(|| self.id.with(index), |row_id| row_id(index));
        let sense = if self.is_draggable { Sense::CLICK | Sense::DRAG } else { Sense::CLICK };
        let response = ui.interact(rect, id, sense);
        let is_grabbed = response.drag_started() || response.secondary_clicked();
        if response.clicked() || is_grabbed {
            let modifiers = if self.is_multi_select {
                ui.input(|input| input.modifiers)
            } else {
                Modifiers::NONE
            };
            if response.clicked() && modifiers.command {
                selection.toggle(index);
            } else if response.clicked() || !selection.contains(index) {
                selection.move_to(index, modifiers.shift);
            }
            self.focus(ui);
        }
        Row { index, rect, response }
    }
}

/// Whether no other widget has a claim to the keys.
fn is_idle(ui: &Ui) -> bool {
    ui.memory(|memory| memory.focused().is_none() && memory.top_modal_layer().is_none())
        && !Popup::is_any_open(ui)
}

fn scroll_while_dragging(ui: &Ui, area: Rect) {
    if DragAndDrop::has_any_payload(ui)
        && let Some(pointer) = ui.pointer_latest_pos()
    {
        let still_zone = area.y_range().shrink(ROW_HEIGHT.min(area.height() / 2.0));
        let speed = (still_zone.clamp(pointer.y) - pointer.y) * 20.0;
        ui.scroll_with_delta(vec2(0.0, speed * ui.input(|input| input.stable_dt.min(0.05))));
        ui.request_repaint();
    }
}
