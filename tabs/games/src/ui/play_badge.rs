//! The badge of a game that is starting, running or stopping.

use crate::library::PlayState;
use egui::{Align, Align2, Color32, Rect, TextStyle, Ui, Vec2, vec2};
use tab_kit::table::Cell;
use tab_sdk::prelude::*;

const PADDING: Vec2 = vec2(7.0, 3.0);
const MARGIN: f32 = 6.0;

pub fn color(ui: &Ui, state: PlayState) -> Color32 {
    match state {
        PlayState::Running { .. } => Colors::of(ui).accent,
        PlayState::Starting | PlayState::Stopping => Colors::of(ui).warning,
    }
}

pub fn paint_on_cover(ui: &Ui, cover: Rect, state: PlayState) {
    paint(ui, cover.shrink(MARGIN), Align2::LEFT_TOP, state);
}

/// Paints at the end of the cell, and returns the rest of it.
pub fn paint_in_cell<'a>(ui: &'a Ui, cell: Cell<'a>, state: PlayState) -> Cell<'a> {
    let space = cell.available();
    let badge = paint(ui, space, Align2::RIGHT_CENTER, state);
    Cell::new(ui, space.with_max_x(badge.left() - MARGIN), Align::Min)
}

/// It is opaque, so that it can be read on any cover.
fn paint(ui: &Ui, space: Rect, corner: Align2, state: PlayState) -> Rect {
    let text_color = Colors::of(ui).surface;
    let font = TextStyle::Small.resolve(ui.style());
    let text = ui.painter().layout_no_wrap(state.label().into(), font, text_color);
    let badge = corner.align_size_within_rect(text.size() + 2.0 * PADDING, space);
    ui.painter().rect_filled(badge, badge.height() / 2.0, color(ui, state));
    ui.painter().galley(badge.min + PADDING, text, text_color);
    badge
}
