//! The row of column titles.

use super::column::fit;
use super::geometry::ROW_MARGIN;
use super::{Cell, Column};
use tab_sdk::egui::{Rangef, Rect, Role, Sense, StrokeKind, Ui, WidgetInfo, vec2};
use tab_sdk::theme::{Colors, RADIUS, ROW_HEIGHT};

const CELL_PADDING: f32 = 6.0;

/// The column that a table is sorted by, and the direction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Sort<K> {
    /// The column's key.
    pub column: K,
    /// Whether the largest value comes first.
    pub descending: bool,
}

/// The columns that fit in this frame.
pub struct Header<K>(Vec<(Column<K>, Rangef)>);

impl<K: Copy + PartialEq> Header<K> {
    /// Shows the titles. With a `sort`, a click on a title sorts by that column or reverses it.
    pub fn show(ui: &mut Ui, columns: &[Column<K>], mut sort: Option<&mut Sort<K>>) -> Self {
        let spacing = std::mem::replace(&mut ui.spacing_mut().item_spacing.y, 0.0);
        let (id, row) = ui.allocate_space(vec2(ui.available_width(), ROW_HEIGHT + ROW_MARGIN));
        ui.spacing_mut().item_spacing.y = spacing;
        let sorted = sort.as_deref().copied();
        let header =
            Self(fit(columns, row.x_range().shrink(ROW_MARGIN), sorted.map(|it| it.column)));
        let colors = Colors::of(ui);
        for ((column, extent), (key, mut cell)) in header.0.iter().zip(header.cells(ui, row)) {
            let area = Rect::from_x_y_ranges(*extent, row.y_range().shrink(2.0));
            let sense = if sort.is_some() { Sense::click() } else { Sense::hover() };
            let response = ui.interact(area, id.with(column.name), sense);
            let Some(sort) = &mut sort else {
                response.widget_info(|| WidgetInfo::labeled(Role::ColumnHeader, true, column.name));
                cell.text(column.title, colors.text_subdued);
                continue;
            };
            let name = format!("Sort by {}", column.name);
            response.widget_info(|| WidgetInfo::labeled(Role::ColumnHeader, true, &name));
            if response.has_focus() {
                ui.painter().rect_stroke(area, RADIUS, (1.0, colors.accent), StrokeKind::Inside);
            }
            let own_sort = sorted.filter(|sorted| sorted.column == key);
            let is_highlighted = own_sort.is_some() || response.hovered();
            cell.text(
                column.title,
                if is_highlighted { colors.text_strong } else { colors.text_subdued },
            );
            if let Some(Sort { descending, .. }) = own_sort {
                cell.icon(if descending { "arrow-down" } else { "arrow-up" }, colors.text_subdued);
                let direction = if descending { "Sorted descending" } else { "Sorted ascending" };
                ui.accesskit_node_builder(response.id, |node| node.set_description(direction));
            }
            if response.on_hover_text(name).clicked() {
                **sort =
                    Sort { column: key, descending: own_sort.is_some_and(|it| !it.descending) };
                ui.request_repaint();
            }
        }
        ui.painter().hline(row.x_range(), row.bottom() - 0.5, (1.0, colors.border));
        header
    }

    /// The key and the cell of each visible column, in the row at `row`.
    pub fn cells<'a>(&'a self, ui: &'a Ui, row: Rect) -> impl Iterator<Item = (K, Cell<'a>)> {
        self.0.iter().map(move |(column, extent)| {
            let rect = Rect::from_x_y_ranges(extent.shrink(CELL_PADDING), row.y_range());
            (column.key, Cell::new(ui, rect, column.align))
        })
    }
}
