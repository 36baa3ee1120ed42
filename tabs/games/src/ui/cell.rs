//! Painting that the grid's tiles and the table's rows share.

use crate::library::{LibraryGame, Status};
use egui::{Color32, Ui};
use tab_kit::table::Cell;
use tab_sdk::prelude::*;

/// The title, with a star after a favourite's.
pub fn paint_title(ui: &Ui, mut cell: Cell, game: &LibraryGame, color: Color32) {
    cell.text_leaving(if game.favourite { 21.0 } else { 0.0 }, &game.title, color);
    if game.favourite {
        cell.icon("star", Colors::of(ui).warning);
    }
}

pub fn status_color(ui: &Ui, status: Status) -> Color32 {
    match status {
        Status::Unavailable => Colors::of(ui).warning,
        _ => Colors::of(ui).text_subdued,
    }
}
