//! The table that the inspector's views share. Only the visible rows are drawn.

use egui::{Align, Color32, Label, Layout, Rect, RichText, ScrollArea, Ui, UiBuilder, vec2};
use tab_host::text::plain;
use tab_sdk::{
    theme::{Colors, ROW_HEIGHT, SPACING},
    widgets,
};

/// The width of a column.
#[derive(Clone, Copy)]
pub enum Width {
    Points(f32),
    /// A fraction of the width that is left after the columns with a fixed width.
    Share(f32),
}

/// The title and layout of a column.
pub struct Column {
    pub title: &'static str,
    pub width: Width,
    /// Numbers are aligned to the right.
    pub is_number: bool,
}

impl Column {
    pub const fn text(title: &'static str, width: Width) -> Self {
        Self { title, width, is_number: false }
    }

    pub const fn number(title: &'static str) -> Self {
        Self { title, width: Width::Points(76.0), is_number: true }
    }
}

/// The message that replaces a table with no rows.
#[derive(Default)]
pub struct EmptyState {
    pub icon: &'static str,
    /// This is also the id under which the table's scroll position is kept.
    pub title: &'static str,
    /// Tells the user what to do next.
    pub hint: &'static str,
}

/// The contents of one cell.
#[derive(Default)]
pub struct Cell {
    text: String,
    color: Option<Color32>,
    icon: Option<(&'static str, Color32)>,
    bars: Vec<Option<f32>>,
}

impl Cell {
    pub fn new(text: impl ToString) -> Self {
        Self { text: plain(&text.to_string()), ..Self::default() }
    }

    pub fn color(self, color: Color32) -> Self {
        Self { color: Some(color), ..self }
    }

    pub fn icon(self, icon: (&'static str, Color32)) -> Self {
        Self { icon: Some(icon), ..self }
    }

    /// Adds a bar chart to the left of the text. Each value is a fraction of the chart's height.
    pub fn bars(self, bars: Vec<Option<f32>>) -> Self {
        Self { bars, ..self }
    }
}

/// The description of a table for one frame.
#[derive(Default)]
pub struct Table<'a> {
    pub columns: &'a [Column],
    pub rows: usize,
    pub selected: Option<usize>,
    /// Keeps the last row, which is the newest, in view.
    pub stick_to_bottom: bool,
    pub scroll_to_selected: bool,
    pub empty: EmptyState,
}

impl Table<'_> {
    /// Shows the table, and returns the index of the row that was clicked. `row` makes the cells of
    /// a row.
    pub fn show(self, ui: &mut Ui, row: impl Fn(usize) -> Vec<Cell>) -> Option<usize> {
        if self.rows == 0 {
            widgets::empty_state(ui, self.empty.icon, self.empty.title, self.empty.hint, |_| ());
            return None;
        }
        let shown = egui::Frame::NONE.inner_margin(4).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            let (header, _) = ui
                .allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), egui::Sense::hover());
            let subdued = Colors::of(ui).text_subdued;
            self.cells(
                ui,
                header.shrink2(vec2(SPACING, 0.0)),
                self.columns.iter().map(|column| Cell::new(column.title).color(subdued)),
            );

            let list = ScrollArea::vertical()
                .id_salt(self.empty.title)
                .auto_shrink(false)
                .stick_to_bottom(self.stick_to_bottom);
            let list = list.show_rows(ui, ROW_HEIGHT, self.rows, |ui, visible| {
                if let Some(selected) = self.selected
                    && self.scroll_to_selected
                {
                    let offset = (selected as f32 - visible.start as f32) * ROW_HEIGHT;
                    ui.scroll_to_rect(
                        Rect::from_min_size(
                            ui.cursor().min + vec2(0.0, offset),
                            vec2(1.0, ROW_HEIGHT),
                        ),
                        None,
                    );
                }
                let mut clicked = None;
                for index in visible {
                    let cells = row(index);
                    let name =
                        cells.iter().map(|cell| cell.text.as_str()).collect::<Vec<_>>().join(", ");
                    let response =
                        widgets::list_row(ui, &name, self.selected == Some(index), |ui| {
                            self.cells(ui, ui.max_rect(), cells.into_iter())
                        });
                    if clicked.is_none() && response.clicked() {
                        clicked = Some(index);
                    }
                }
                clicked
            });
            list.inner
        });
        shown.inner
    }

    fn cells(&self, ui: &mut Ui, row: Rect, cells: impl Iterator<Item = Cell>) {
        let fixed: f32 = self
            .columns
            .iter()
            .map(|column| match column.width {
                Width::Points(points) => points,
                Width::Share(_) => 0.0,
            })
            .sum();
        let mut left = row.left();
        for (column, cell) in self.columns.iter().zip(cells) {
            let width = match column.width {
                Width::Points(points) => points,
                Width::Share(share) => (share * (row.width() - fixed)).max(60.0),
            };
            let rect = Rect::from_x_y_ranges(left..=left + width - SPACING, row.y_range());
            left += width;
            if !cell.bars.is_empty() {
                plot(ui, rect.with_max_x(rect.right() - 60.0), &cell.bars);
            }
            let layout = if column.is_number {
                Layout::right_to_left(Align::Center)
            } else {
                Layout::left_to_right(Align::Center)
            };
            let mut ui = ui.new_child(UiBuilder::new().max_rect(rect).layout(layout));
            if let Some((icon, color)) = cell.icon {
                widgets::show_icon(&mut ui, icon, color);
            }
            let color = cell.color.unwrap_or(ui.visuals().text_color());
            ui.add(Label::new(RichText::new(cell.text).color(color)).truncate());
        }
    }
}

fn plot(ui: &Ui, available: Rect, bars: &[Option<f32>]) {
    let colors = Colors::of(ui);
    let available = available.with_min_x(available.left() + SPACING).shrink2(vec2(0.0, 3.0));
    if available.width() < 30.0 {
        return;
    }
    ui.painter().rect_filled(available, 2, colors.surface_sunken);
    let step = available.width() / bars.len() as f32;
    let mut mesh = egui::Mesh::default();
    for (index, share) in
        bars.iter().enumerate().filter_map(|(index, share)| Some((index, (*share)?)))
    {
        let size = vec2(step, (share * available.height()).max(1.0));
        let corner = available.left_bottom() + vec2(index as f32 * step, -size.y);
        mesh.add_colored_rect(Rect::from_min_size(corner, size), colors.accent_fill);
    }
    ui.painter().add(mesh);
}
