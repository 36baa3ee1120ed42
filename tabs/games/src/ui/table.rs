//! The table's header and rows.

use super::cell::{paint_title, status_color};
use super::completion;
use super::play_badge;
use crate::formatting;
use crate::library::{LibraryGame, PlayState, Status};
use crate::search::{Column, Sort};
use crate::store::Completion;
use egui::{Rect, Ui};
use tab_kit::table::{self, Header};
use tab_sdk::prelude::*;

pub fn show_header(ui: &mut Ui, sort: &mut Sort) -> Header<Column> {
    let source_width = (ui.available_width() * 0.2).clamp(120.0, 260.0);
    let columns = Column::ALL.map(|column| {
        let (width, priority) = match column {
            Column::Title => return table::Column::flexible(column, column.name(), 190.0),
            Column::Playtime => (100.0, 9),
            Column::Status => (100.0, 8),
            Column::Source => (source_width, 7),
            Column::Completion => (116.0, 6),
            Column::LastPlayed => (100.0, 5),
            Column::Released => (100.0, 4),
            Column::Added => (100.0, 3),
            Column::Genre => (150.0, 2),
            Column::Developer => (150.0, 1),
            Column::Controller => (120.0, 0),
        };
        table::Column::fixed(column, column.name(), width).optional(priority)
    });
    let before = table::Sort { column: sort.column, descending: !sort.is_ascending() };
    let mut after = before;
    let header = Header::show(ui, &columns, Some(&mut after));
    if after != before {
        // Each column starts in its own direction, such as the latest first for a date.
        *sort =
            Sort { column: after.column, reversed: sort.column == after.column && !sort.reversed };
    }
    header
}

pub fn paint_row(
    ui: &Ui,
    header: &Header<Column>,
    row: Rect,
    game: &LibraryGame,
    state: Option<PlayState>,
) {
    let colors = Colors::of(ui);
    for (column, mut cell) in header.cells(ui, row) {
        // The title's column is the only one that is always shown.
        if let (Column::Title, Some(state)) = (column, state) {
            cell = play_badge::paint_in_cell(ui, cell, state);
        }
        match column {
            Column::Title if game.status == Status::Installed => {
                paint_title(ui, cell, game, colors.text_strong)
            }
            Column::Title => paint_title(ui, cell, game, colors.text_subdued),
            Column::Status => {
                cell.text(formatting::status(game.status), status_color(ui, game.status))
            }
            Column::Completion if game.edits.completion == Completion::NotSet => {}
            Column::Completion => {
                let status = game.edits.completion;
                cell.icon(completion::icon(status), completion::color(ui, status));
                cell.text(formatting::completion(status), colors.text);
            }
            Column::Playtime if game.playtime_minutes == 0 => {}
            Column::Playtime => {
                cell.text(&formatting::playtime(game.playtime_minutes), colors.text)
            }
            Column::LastPlayed => {
                let day = game.last_played.map(formatting::day);
                cell.text(&day.unwrap_or_default(), colors.text_subdued);
            }
            Column::Added => cell.text(&formatting::day(game.edits.added), colors.text_subdued),
            _ => {
                let names = column.facet().map(|facet| facet.names(game).join(", "));
                cell.text(&names.unwrap_or_default(), colors.text_subdued);
            }
        }
    }
}
