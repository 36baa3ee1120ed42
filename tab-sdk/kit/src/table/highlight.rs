//! Shows which rows are selected, focused or under the pointer.

use super::Selection;
use tab_sdk::egui::{Response, StrokeKind, Ui};
use tab_sdk::theme::{Colors, RADIUS, WINDOW_RADIUS};
use tab_sdk::widgets;

/// Paints the background of the row at `index`. It also tells a screen reader of the focused row.
pub fn paint(
    ui: &Ui,
    list: &Response,
    row: &Response,
    index: usize,
    selection: &Selection,
    is_tile: bool,
) {
    let colors = Colors::of(ui);
    let radius = if is_tile { WINDOW_RADIUS + 2 } else { RADIUS };
    let is_focused_row = selection.focused_row() == Some(index);
    if is_focused_row {
        widgets::set_current_row(list, row);
    }
    if selection.contains(index) {
        ui.painter().rect_filled(row.rect, radius, colors.accent_soft);
    } else if row.hovered() {
        ui.painter().rect_filled(row.rect, radius, colors.control);
    }
    // A picture covers most of a tile's highlight, so each of several tiles is outlined too.
    let is_among_tiles = is_tile && selection.iter().len() > 1;
    let has_ring = is_focused_row && list.has_focus();
    if has_ring || is_among_tiles && selection.contains(index) {
        let width = if has_ring && is_among_tiles { 2.0 } else { 1.0 };
        let rect = row.rect.shrink(if is_among_tiles { 1.0 } else { 0.0 });
        ui.painter().rect_stroke(rect, radius, (width, colors.accent), StrokeKind::Inside);
    }
}
