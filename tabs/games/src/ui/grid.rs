//! The cover grid's tiles.

use super::art;
use super::cell::{Cells, Look, paint_highlight, paint_line, paint_title, status_color};
use super::covers::Covers;
use crate::library::{Entry, Status};
use crate::wording;
use egui::{Rect, Ui, vec2};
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
