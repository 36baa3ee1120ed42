//! The table's header and rows.

use super::cell::{CellLayout, CellState, paint_highlight, paint_line, paint_title, status_color};
use crate::formatting;
use crate::library::{LibraryGame, Status};
use crate::search::{Column, Sort};
use egui::{Rangef, Rect, Role, Sense, Ui, WidgetInfo, vec2};
use tab_sdk::prelude::*;
use tab_sdk::theme::{RADIUS, ROW_HEIGHT, SPACING};

const MARGIN: f32 = 4.0;
const MIN_TITLE_WIDTH: f32 = 190.0;

/// The columns that fit, each with its horizontal extent.
pub struct Table {
    columns: Vec<(Column, Rangef)>,
    width: f32,
}

impl Table {
    pub fn show_header(ui: &mut Ui, sort: &mut Sort) -> Self {
        ui.spacing_mut().item_spacing.y = 0.0;
        let (header, _) =
            ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT + MARGIN), Sense::hover());
        let table = Self::fit(header.x_range().shrink(MARGIN), sort.column);
        let colors = Colors::of(ui);
        for &(column, extent) in &table.columns {
            let rect = Rect::from_x_y_ranges(extent, header.y_range().shrink(2.0));
            let response = ui.interact(rect, ui.make_persistent_id(column.name()), Sense::click());
            response.widget_info(|| {
                WidgetInfo::labeled(Role::ColumnHeader, true, format!("Sort by {}", column.name()))
            });
            if response.clicked() {
                *sort = Sort { column, reversed: sort.column == column && !sort.reversed };
                ui.request_repaint();
            }
            let focused = response.has_focus();
            paint_highlight(
                ui,
                rect,
                RADIUS,
                CellState { selected: focused, focused, hovered: response.hovered() },
            );
            let color =
                if sort.column == column { colors.text_strong } else { colors.text_subdued };
            let text = rect.shrink2(vec2(SPACING, 0.0));
            let width = paint_line(ui, text, column.name(), 12.0, color);
            if sort.column == column {
                let icon = if sort.is_ascending() { "chevron-up" } else { "chevron-down" };
                widgets::paint_icon(
                    ui.painter(),
                    text.left_center() + vec2(width + 10.0, 0.0),
                    icon,
                    12.0,
                    color,
                );
            }
        }
        ui.painter().hline(header.x_range(), header.bottom() - 0.5, (1.0, colors.border));
        table
    }

    /// Chooses the columns that fit. A narrow table drops its least useful columns, but never the
    /// sort column.
    fn fit(extent: Rangef, sorted_by: Column) -> Self {
        let width_of = |column| match column {
            Column::Source => (extent.span() * 0.2).clamp(120.0, 260.0),
            Column::Genre | Column::Developer => 150.0,
            Column::Controller => 120.0,
            _ => 100.0,
        };
        let mut others = Column::ALL[1..].to_vec();
        let title_width =
            |others: &[Column]| extent.span() - others.iter().copied().map(width_of).sum::<f32>();
        for spare in [
            Column::Controller,
            Column::Developer,
            Column::Genre,
            Column::Added,
            Column::Released,
            Column::LastPlayed,
            Column::Source,
            Column::Status,
            Column::Playtime,
        ] {
            if title_width(&others) < MIN_TITLE_WIDTH && spare != sorted_by {
                others.retain(|column| *column != spare);
            }
        }
        let mut edge = extent.min + title_width(&others);
        let mut columns = vec![(Column::Title, Rangef::new(extent.min, edge))];
        for column in others {
            columns.push((column, Rangef::new(edge, edge + width_of(column))));
            edge += width_of(column);
        }
        Self { columns, width: extent.span() }
    }

    pub fn cells(&self) -> CellLayout {
        CellLayout { columns: 1, size: vec2(self.width, ROW_HEIGHT), margin: vec2(MARGIN, MARGIN) }
    }

    pub fn paint_row(&self, ui: &Ui, row: Rect, game: &LibraryGame, state: CellState) {
        let colors = Colors::of(ui);
        paint_highlight(ui, row, RADIUS, state);
        for &(column, extent) in &self.columns {
            let cell = Rect::from_x_y_ranges(extent.shrink(SPACING), row.y_range());
            let (text, color) = match column {
                Column::Title => {
                    paint_title(
                        ui,
                        cell,
                        game,
                        if game.status == Status::Installed {
                            colors.text_strong
                        } else {
                            colors.text_subdued
                        },
                    );
                    continue;
                }
                Column::Status => {
                    (formatting::status(game.status).into(), status_color(ui, game.status))
                }
                Column::Playtime if game.playtime_minutes == 0 => continue,
                Column::Playtime => (formatting::playtime(game.playtime_minutes), colors.text),
                Column::LastPlayed => {
                    (game.last_played.map(formatting::day).unwrap_or_default(), colors.text_subdued)
                }
                Column::Added => (formatting::day(game.edits.added), colors.text_subdued),
                _ => {
                    let names = column.facet().map(|facet| facet.names(game).join(", "));
                    (names.unwrap_or_default(), colors.text_subdued)
                }
            };
            paint_line(ui, cell, &text, 12.0, color);
        }
    }
}
