//! Paints one line of an import's preview.

use tab_kit::table::{Cell, Row};
use tab_sdk::egui::accesskit::Toggled;
use tab_sdk::egui::{Align, Rect, StrokeKind, Ui, Vec2, vec2};
use tab_sdk::prelude::*;

use super::import_rows::{Group, GroupedRows, Line};
use crate::import::{Doubt, Entry, Outcome, ParsedImport, Plan};
use crate::text::{format_count, format_number, quoted};

const PADDING: f32 = 6.0;
const BOX_SIZE: f32 = 14.0;
/// How far rows are indented below their section.
const INDENT: f32 = 20.0;
const POSITION_WIDTH: f32 = 80.0;

/// Where a section's checkbox is, with some room around it. A click elsewhere collapses the section.
pub fn section_checkbox_area(row: Rect) -> Rect {
    row.with_max_x(row.left() + BOX_SIZE + 2.0 * PADDING)
}

/// What the lines are painted from.
pub struct LinePainter<'a> {
    pub parsed: &'a ParsedImport,
    pub plan: &'a Plan,
    pub rows: &'a GroupedRows,
    pub has_checkboxes: bool,
}

impl LinePainter<'_> {
    /// Returns the line's text for screen readers.
    pub fn paint(&self, ui: &Ui, row: &Row) -> String {
        let rect = row.rect.shrink2(vec2(PADDING, 0.0));
        let mut right = Cell::new(ui, rect, Align::Max);
        match self.rows.lines[row.index] {
            Line::Section { group } => self.section(ui, row, &mut right, &self.rows.groups[group]),
            Line::Row { entry, .. } => self.entry(ui, row, &mut right, entry),
        }
    }

    fn section(&self, ui: &Ui, row: &Row, right: &mut Cell, group: &Group) -> String {
        let colors = Colors::of(ui);
        let name = match self.parsed.sections[group.section.index()].as_str() {
            "" => "In no section",
            name => name,
        };
        let total = format_count(group.entries.len(), "row");
        let count = if self.has_checkboxes {
            format!("{} of {total}", format_number(group.ticked))
        } else {
            total
        };
        right.small_text(&count, colors.text_subdued);
        let mut cell = Cell::new(ui, right.available(), Align::Min);
        let state = match group.ticked {
            0 => Toggled::False,
            ticked if ticked == group.entries.len() => Toggled::True,
            _ => Toggled::Mixed,
        };
        self.checkbox(ui, row, &mut cell, state);
        cell.icon(
            if group.is_collapsed { "chevron-right" } else { "chevron-down" },
            colors.text_subdued,
        );
        ui.accesskit_node_builder(row.response.id, |node| node.set_expanded(!group.is_collapsed));
        let doubt = self.shown(group.doubt).map_or("", Doubt::summary);
        cell.text_leaving(if doubt.is_empty() { 0.0 } else { 120.0 }, name, colors.text_strong);
        cell.badge(doubt, colors.warning);
        if cell.is_truncated() {
            row.response.clone().on_hover_text(name);
        }
        format!("Section {name}, {count}, {doubt}")
    }

    fn entry(&self, ui: &Ui, row: &Row, right: &mut Cell, index: usize) -> String {
        let colors = Colors::of(ui);
        let entry = &self.parsed.entries[index];
        let position = right.reserve(POSITION_WIDTH);
        Cell::new(ui, position, Align::Max)
            .small_text(&entry.position.to_string(), colors.text_subdued);
        let mut rest = right.available();
        if self.rows.has_sections() {
            rest.min.x += INDENT;
        }
        let (title_area, detail_area) = rest.split_left_right_at_fraction(0.44);
        let mut title =
            Cell::new(ui, title_area.with_max_x(title_area.right() - PADDING), Align::Min);
        self.checkbox(ui, row, &mut title, entry.is_ticked.into());
        let is_left_out = self.has_checkboxes && !entry.is_ticked;
        title.text(&entry.label(), if is_left_out { colors.text_subdued } else { colors.text });

        let doubt = self.shown(entry.doubt).map_or("", Doubt::reason);
        let detail = describe(entry, &self.plan.outcomes[index]);
        let mut cell = Cell::new(ui, detail_area, Align::Min);
        cell.text(doubt, colors.warning);
        cell.text(&detail, colors.text_subdued);
        let detail = format!("{doubt} {detail}");
        let detail = detail.trim();
        if title.is_truncated() || cell.is_truncated() {
            row.response.clone().on_hover_text(format!("{}\n{detail}", entry.label()).trim());
        }
        format!("{}, {}, {detail}", entry.position, entry.label())
    }

    /// A doubt does not matter for a row that cannot be imported.
    fn shown(&self, doubt: Option<Doubt>) -> Option<Doubt> {
        if self.has_checkboxes { doubt } else { None }
    }

    fn checkbox(&self, ui: &Ui, row: &Row, cell: &mut Cell, state: Toggled) {
        if !self.has_checkboxes {
            return;
        }
        ui.accesskit_node_builder(row.response.id, |node| node.set_toggled(state));
        let colors = Colors::of(ui);
        let rect = Rect::from_center_size(cell.reserve(BOX_SIZE).center(), Vec2::splat(BOX_SIZE));
        let icon = match state {
            Toggled::True => "check",
            Toggled::Mixed => "minus",
            Toggled::False => {
                ui.painter().rect_stroke(rect, 3, (1.0, colors.outline), StrokeKind::Inside);
                return;
            }
        };
        ui.painter().rect_filled(rect, 3, colors.accent_fill);
        widgets::paint_icon(ui.painter(), rect.center(), icon, BOX_SIZE - 2.0, colors.on_accent);
    }
}

/// What a new game comes with, or else the reason for the outcome.
fn describe(entry: &Entry, outcome: &Outcome) -> String {
    let (Outcome::Add, Ok(imported)) = (outcome, &entry.content) else {
        return outcome.reason().to_owned();
    };
    let wish = &imported.wish;
    let target = wish.target_text().map(|target| format!("Target {target}"));
    let added = imported.has_date.then(|| format!("Added {}", wish.added));
    let appid = if wish.title.is_empty() {
        None
    } else {
        wish.steam_appid.map(|it| format!("Steam app {it}"))
    };
    let notes = (!wish.notes.is_empty()).then(|| quoted(&wish.notes));
    let parts: Vec<_> = [target, appid, added, notes].into_iter().flatten().collect();
    parts.join(" · ")
}
