//! Layout and painting that the grid's tiles and the table's rows share.

use crate::library::{LibraryGame, Status};
use egui::{Color32, FontId, Rect, Stroke, StrokeKind, Ui, Vec2, vec2};
use tab_sdk::prelude::*;

/// A layout of equally sized cells in rows.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct CellLayout {
    pub columns: usize,
    pub size: Vec2,
    pub margin: Vec2,
}

impl CellLayout {
    pub fn rect(&self, position: usize) -> Rect {
        let cell = vec2((position % self.columns) as f32, (position / self.columns) as f32);
        Rect::from_min_size((self.margin + cell * self.size).to_pos2(), self.size)
    }
}

/// The interaction state that decides how a cell is highlighted.
#[derive(Clone, Copy)]
pub struct CellState {
    pub selected: bool,
    pub focused: bool,
    pub hovered: bool,
}

/// The background of a selected or hovered game.
pub fn paint_highlight(ui: &Ui, rect: Rect, radius: u8, state: CellState) {
    let colors = Colors::of(ui);
    if state.selected {
        let ring = if state.focused { Stroke::new(1.0, colors.accent) } else { Stroke::NONE };
        ui.painter().rect(rect, radius, colors.accent_soft, ring, StrokeKind::Inside);
    } else if state.hovered {
        ui.painter().rect_filled(rect, radius, colors.control);
    }
}

/// The title, with a star after a favourite's.
pub fn paint_title(ui: &Ui, rect: Rect, game: &LibraryGame, color: Color32) {
    let star = if game.favourite { 17.0 } else { 0.0 };
    let width = paint_line(ui, rect.with_max_x(rect.right() - star), &game.title, 12.0, color);
    if game.favourite {
        widgets::paint_icon(
            ui.painter(),
            rect.left_center() + vec2(width + 10.0, 0.0),
            "star",
            12.0,
            Colors::of(ui).warning,
        );
    }
}

/// Paints one line of text, truncated to fit, and returns its width.
pub fn paint_line(ui: &Ui, rect: Rect, text: &str, size: f32, color: Color32) -> f32 {
    let mut job =
        egui::text::LayoutJob::simple_singleline(text.into(), FontId::proportional(size), color);
    job.wrap = egui::text::TextWrapping::truncate_at_width(rect.width());
    let galley = ui.painter().layout_job(job);
    let size = galley.size();
    ui.painter().galley(rect.left_center() - vec2(0.0, size.y / 2.0), galley, color);
    size.x
}

pub fn status_color(ui: &Ui, status: Status) -> Color32 {
    match status {
        Status::Unavailable => Colors::of(ui).warning,
        _ => Colors::of(ui).text_subdued,
    }
}
