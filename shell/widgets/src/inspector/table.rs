//! The inspector's lists. Only the rows in sight are drawn.

use egui::{Align, Color32, Label, Layout, Rect, RichText, ScrollArea, Ui, UiBuilder, vec2};
use tab_host::text::plain;
use tab_sdk::{
    theme::{Colors, ROW_HEIGHT, SPACING},
    widgets,
};

pub struct Column {
    pub title: &'static str,
    /// Points, or if negative, a share of the room that is left.
    pub width: f32,
    pub is_number: bool,
}

pub const fn text(title: &'static str, width: f32) -> Column {
    Column { title, width, is_number: false }
}

pub const fn number(title: &'static str) -> Column {
    Column { title, width: 76.0, is_number: true }
}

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

    /// A plot to the left of a number. Each bar is a share of the row's height.
    pub fn bars(self, bars: Vec<Option<f32>>) -> Self {
        Self { bars, ..self }
    }
}

#[derive(Default)]
pub struct Table<'a> {
    pub columns: &'a [Column],
    pub rows: usize,
    pub selected: Option<usize>,
    /// Keeps the newest row, which is the last, in sight.
    pub follows_end: bool,
    pub scroll_to_selected: bool,
    /// An icon, a title and what to do next, for when there are no rows.
    pub empty: (&'a str, &'a str, &'a str),
}

impl Table<'_> {
    /// Returns the row that was clicked.
    pub fn show(self, ui: &mut Ui, row: impl Fn(usize) -> Vec<Cell>) -> Option<usize> {
        if self.rows == 0 {
            widgets::empty_state(ui, self.empty.0, self.empty.1, self.empty.2, |_| ());
            return None;
        }
        let shown = egui::Frame::NONE.inner_margin(4).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            let (head, _) = ui
                .allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), egui::Sense::hover());
            let subdued = Colors::of(ui).text_subdued;
            self.cells(
                ui,
                head.shrink2(vec2(SPACING, 0.0)),
                self.columns.iter().map(|column| Cell::new(column.title).color(subdued)),
            );

            let list = ScrollArea::vertical()
                .id_salt(self.empty.1)
                .auto_shrink(false)
                .stick_to_bottom(self.follows_end);
            let list = list.show_rows(ui, ROW_HEIGHT, self.rows, |ui, visible| {
                if let Some(selected) = self.selected.filter(|_| self.scroll_to_selected) {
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
                for at in visible {
                    let cells = row(at);
                    let name =
                        cells.iter().map(|cell| cell.text.as_str()).collect::<Vec<_>>().join(", ");
                    let response = widgets::list_row(ui, &name, self.selected == Some(at), |ui| {
                        self.cells(ui, ui.max_rect(), cells.into_iter())
                    });
                    clicked = clicked.or(response.clicked().then_some(at));
                }
                clicked
            });
            list.inner
        });
        shown.inner
    }

    fn cells(&self, ui: &mut Ui, row: Rect, cells: impl Iterator<Item = Cell>) {
        let fixed: f32 = self.columns.iter().map(|column| column.width.max(0.0)).sum();
        let mut left = row.left();
        for (column, cell) in self.columns.iter().zip(cells) {
            let width = if column.width < 0.0 {
                (-column.width * (row.width() - fixed)).max(60.0)
            } else {
                column.width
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

fn plot(ui: &Ui, room: Rect, bars: &[Option<f32>]) {
    let (colors, room) =
        (Colors::of(ui), room.with_min_x(room.left() + SPACING).shrink2(vec2(0.0, 3.0)));
    if room.width() < 30.0 {
        return;
    }
    ui.painter().rect_filled(room, 2, colors.surface_sunken);
    let (step, mut mesh) = (room.width() / bars.len() as f32, egui::Mesh::default());
    for (at, share) in bars.iter().enumerate().filter_map(|(at, share)| Some((at, (*share)?))) {
        let size = vec2(step, (share * room.height()).max(1.0));
        let corner = room.left_bottom() + vec2(at as f32 * step, -size.y);
        mesh.add_colored_rect(Rect::from_min_size(corner, size), colors.accent_fill);
    }
    ui.painter().add(mesh);
}
