//! The cover grid's tiles.

use super::art;
use super::collection::{Cells, Look};
use super::covers::Covers;
use crate::library::{Entry, Status};
use crate::wording;
use egui::{Color32, FontId, Rect, Stroke, StrokeKind, Ui, vec2};
use tab_sdk::prelude::*;
use tab_sdk::theme::WINDOW_RADIUS;

const MIN_TILE_WIDTH: f32 = 128.0;
const INSET: f32 = 6.0;
const CAPTION_HEIGHT: f32 = 38.0;

pub fn cells(width: f32) -> Cells {
    let room = (width - 2.0 * INSET).max(4.0 * INSET);
    let columns = (room / MIN_TILE_WIDTH).floor().max(1.0);
    let tile = (room / columns).floor();
    let cover_height = ((tile - 2.0 * INSET) * art::ASPECT).round();
    Cells {
        columns: columns as usize,
        size: vec2(tile, cover_height + CAPTION_HEIGHT + 2.0 * INSET),
        margin: vec2(INSET, INSET),
    }
}

pub fn paint_tile(ui: &Ui, tile: Rect, game: &Entry, look: Look, covers: &mut Covers) {
    let (colors, painter) = (Colors::of(ui), ui.painter());
    paint_highlight(ui, tile, WINDOW_RADIUS + 2, look);
    let inside = tile.shrink(INSET);
    let cover = inside.with_max_y(inside.bottom() - CAPTION_HEIGHT);
    art::paint(painter, cover, game, covers);
    if game.status != Status::Installed {
        painter.rect_filled(cover, WINDOW_RADIUS, colors.surface.gamma_multiply(0.5));
    }

    let detail = match game.status {
        Status::Installed if game.playtime_minutes > 0 => {
            format!("{} · {}", wording::playtime(game.playtime_minutes), game.sources[0])
        }
        Status::Installed => game.sources.join(", "),
        status => wording::status(status).into(),
    };
    let line = |top: f32| {
        Rect::from_min_size(cover.left_bottom() + vec2(1.0, top), vec2(cover.width() - 2.0, 16.0))
    };
    paint_title(ui, line(6.0), game, colors.text_strong);
    paint_line(ui, line(22.0), &detail, 11.0, status_color(ui, game.status));
}

/// The background of a selected or hovered game.
pub fn paint_highlight(ui: &Ui, rect: Rect, radius: u8, look: Look) {
    let colors = Colors::of(ui);
    if look.selected {
        let ring = if look.focused { Stroke::new(1.0, colors.accent) } else { Stroke::NONE };
        ui.painter().rect(rect, radius, colors.accent_soft, ring, StrokeKind::Inside);
    } else if look.hovered {
        ui.painter().rect_filled(rect, radius, colors.control);
    }
}

/// The title, with a star after a favourite's.
pub fn paint_title(ui: &Ui, rect: Rect, game: &Entry, color: Color32) {
    let star = if game.edits.favourite { 17.0 } else { 0.0 };
    let width = paint_line(ui, rect.with_max_x(rect.right() - star), &game.title, 12.0, color);
    if game.edits.favourite {
        widgets::paint_icon(
            ui.painter(),
            rect.left_center() + vec2(width + 10.0, 0.0),
            "star",
            12.0,
            Colors::of(ui).warning,
        );
    }
}

/// One line of text, cut off to fit. Returns its width.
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
