//! Shows the inspector's views as tables of escaped text.

use egui::{Color32, Rect, Ui, vec2};
use tab_host::text::plain;
use tab_kit::table::{self, Header, List, Selection};
use tab_sdk::{
    theme::{Colors, SPACING},
    widgets,
};

/// A column. Cells are matched to columns by position, so it needs no key.
pub type Column = table::Column<()>;

pub const fn fixed(title: &'static str, width: f32) -> Column {
    Column::fixed((), title, width)
}

/// A column that takes a share of the width which the fixed ones leave.
pub const fn flexible(title: &'static str, share: f32) -> Column {
    Column::flexible((), title, 0.0).weight(share)
}

pub const fn number(title: &'static str) -> Column {
    fixed(title, 76.0).right_aligned()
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

    fn paint(&self, ui: &Ui, mut target: table::Cell, row: &egui::Response) {
        let rect = target.available();
        if !self.bars.is_empty() {
            plot(ui, rect.with_max_x(rect.right() - 60.0), &self.bars);
        }
        if let Some((icon, color)) = self.icon {
            target.icon(icon, color);
        }
        target.text(&self.text, self.color.unwrap_or(ui.visuals().text_color()));
        if target.is_truncated() && ui.rect_contains_pointer(rect) {
            row.clone().on_hover_text_at_pointer(&self.text);
        }
    }
}

/// The description of a table for one frame.
#[derive(Default)]
pub struct Table<'a> {
    pub columns: &'a [Column],
    pub rows: usize,
    /// The row that the view shows details of. Without one, the table keeps its own cursor.
    pub selected: Option<usize>,
    /// Keeps the last row, which is the newest, in view.
    pub stick_to_bottom: bool,
    /// Whether the arrow keys choose a row as a click does, from anywhere in the inspector.
    /// Otherwise they need the focus, and Enter chooses the row.
    pub arrows_choose: bool,
    pub empty: EmptyState,
}

impl Table<'_> {
    /// Shows the table, and returns the index of the row that was chosen. `row` makes the cells of
    /// a row.
    pub fn show(self, ui: &mut Ui, row: impl Fn(usize) -> Vec<Cell>) -> Option<usize> {
        if self.rows == 0 {
            widgets::empty_state(ui, self.empty.icon, self.empty.title, self.empty.hint, |_| ());
            return None;
        }
        let id = ui.make_persistent_id(self.empty.title);
        let reads_keys =
            ui.memory(|memory| memory.has_focus(id)) || (self.arrows_choose && is_focus_near(ui));
        // The cursor is kept apart from the selected row, so that the keys can move it until Enter.
        let (mut selection, was_selected): (Selection, Option<usize>) =
            ui.data(|data| data.get_temp(id)).unwrap_or_default();
        if self.arrows_choose || self.selected != was_selected {
            selection.select(self.selected);
        }
        let header = Header::show(ui, self.columns, None);
        let list = List::new(id, "Rows", self.rows).stick_to_bottom(self.stick_to_bottom);
        let response = list.reads_keys(reads_keys).show(ui, &mut selection, |ui, place| {
            let cells = row(place.index);
            for (((), target), cell) in header.cells(ui, place.rect).zip(&cells) {
                cell.paint(ui, target, &place.response);
            }
            cells.iter().map(|cell| cell.text.as_str()).collect::<Vec<_>>().join(", ")
        });
        let cursor = selection.cursor();
        ui.data_mut(|data| data.insert_temp(id, (selection, self.selected)));
        if self.arrows_choose && cursor != self.selected {
            return cursor;
        }
        response.clicked.or(response.entered)
    }
}

/// Whether the focus is in the inspector, or no widget has it.
fn is_focus_near(ui: &Ui) -> bool {
    let focused = ui.memory(|memory| memory.focused()).and_then(|id| ui.read_response(id));
    focused.is_none_or(|widget| widget.rect.top() > ui.max_rect().top() - 40.0)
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
