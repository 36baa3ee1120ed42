//! The cover grid's tiles.

use super::cell::{paint_title, status_color};
use super::cover_cache::CoverCache;
use super::play_badge;
use super::{completion, cover_art};
use crate::formatting;
use crate::library::{LibraryGame, PlayState, Status};
use crate::store::Completion;
use egui::{Align, Rect, Ui, Vec2, vec2};
use std::ops::RangeInclusive;
use tab_kit::table::Cell;
use tab_sdk::prelude::*;
use tab_sdk::theme::WINDOW_RADIUS;

/// The choices for the least width of a tile, in points.
pub const COVER_SIZES: RangeInclusive<u16> = 96..=256;
pub const DEFAULT_COVER_SIZE: u16 = 128;
const INSET: f32 = 6.0;
const CAPTION_HEIGHT: f32 = 38.0;

/// The number of tiles in a line of this width, and their size.
pub fn tiles(width: f32, cover_size: Option<u16>) -> (usize, Vec2) {
    let least =
        cover_size.unwrap_or(DEFAULT_COVER_SIZE).clamp(*COVER_SIZES.start(), *COVER_SIZES.end());
    let available = (width - 2.0 * INSET).max(4.0 * INSET);
    let columns = (available / f32::from(least)).floor().max(1.0);
    let tile = (available / columns).floor();
    let cover_height = ((tile - 2.0 * INSET) * cover_art::ASPECT).round();
    (columns as usize, vec2(tile, cover_height + CAPTION_HEIGHT + 2.0 * INSET))
}

pub fn paint_tile(
    ui: &Ui,
    tile: Rect,
    game: &LibraryGame,
    state: Option<PlayState>,
    covers: &mut CoverCache,
) {
    let colors = Colors::of(ui);
    let painter = ui.painter();
    let inside = tile.shrink(INSET);
    let cover = inside.with_max_y(inside.bottom() - CAPTION_HEIGHT);
    cover_art::paint(ui, cover, game, covers);
    if game.status != Status::Installed {
        painter.rect_filled(cover, WINDOW_RADIUS, colors.surface.gamma_multiply(0.5));
    }
    if let Some(state) = state {
        play_badge::paint_on_cover(ui, cover, state);
    }

    let detail = match game.status {
        Status::Installed if game.playtime_minutes > 0 => {
            format!("{} · {}", formatting::playtime(game.playtime_minutes), game.sources[0])
        }
        Status::Installed => game.sources.join(", "),
        status => formatting::status(status).into(),
    };
    let line = |top: f32| {
        let corner = cover.left_bottom() + vec2(1.0, top);
        Cell::new(ui, Rect::from_min_size(corner, vec2(cover.width() - 2.0, 16.0)), Align::Min)
    };
    paint_title(ui, line(6.0), game, colors.text_strong);
    let mut second_line = line(22.0);
    let status = game.edits.completion;
    if status != Completion::NotSet {
        let mut end = Cell::new(ui, second_line.available(), Align::Max);
        end.icon(completion::icon(status), completion::color(ui, status));
        second_line = Cell::new(ui, end.available(), Align::Min);
    }
    second_line.small_text(&detail, status_color(ui, game.status));
}
