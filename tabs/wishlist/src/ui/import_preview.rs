//! Shows what an import would do, and lets the user choose its rows.

use std::collections::HashMap;
use std::sync::Arc;
use tab_kit::table::{List, Selection};
use tab_sdk::egui::{Align, Id, Key, Layout, Modifiers, Popup, Ui, UiBuilder, vec2};
use tab_sdk::prelude::*;
use tab_sdk::theme::{RADIUS, ROW_HEIGHT};

use super::import_line::{LinePainter, section_checkbox_area};
use super::import_rows::{GroupedRows, Line};
use crate::import::{OutcomeKind, ParsedImport, Plan, RowPosition};
use crate::text::{format_count, format_number};

const MIN_LINES: usize = 4;
const MAX_LINES: usize = 20;
/// The list's own margins, above and below its lines.
const LIST_MARGINS: f32 = 8.0;

/// The rows whose tick the user has changed. They outlast a preview that is made again.
pub type ChangedTicks = HashMap<RowPosition, bool>;

/// The rows that have one kind of outcome, which the preview shows one kind at a time.
struct Page {
    kind: OutcomeKind,
    rows: GroupedRows,
    selection: Selection,
}

impl Page {
    fn has_checkboxes(&self) -> bool {
        matches!(self.kind, OutcomeKind::Add | OutcomeKind::Update)
    }

    fn label(&self) -> String {
        let kind = self.kind.label();
        let total = format_number(self.rows.total);
        if self.has_checkboxes() && self.rows.ticked < self.rows.total {
            format!("{kind} ({} of {total})", format_number(self.rows.ticked))
        } else {
            format!("{kind} ({total})")
        }
    }
}

/// The rows of an import, by what would happen to them and then by their section.
pub struct ImportPreview {
    /// It holds the ticks, and is shared only while it is being saved.
    pub parsed: Arc<ParsedImport>,
    plan: Plan,
    pages: [Page; 4],
    /// The index of the visible page.
    shown: usize,
    /// How many rows the file's own words have left unticked.
    doubtful: usize,
}

impl ImportPreview {
    /// `plan` must be the plan for all rows.
    pub fn new(mut parsed: ParsedImport, plan: Plan, changed: &ChangedTicks) -> Self {
        let mut doubtful = 0;
        for (entry, outcome) in parsed.entries.iter_mut().zip(&plan.outcomes) {
            if matches!(outcome.kind(), OutcomeKind::Add | OutcomeKind::Update) {
                doubtful += usize::from(entry.doubt.is_some());
                entry.is_ticked = changed.get(&entry.position).copied().unwrap_or(entry.is_ticked);
            }
        }
        let kinds =
            [OutcomeKind::Add, OutcomeKind::Update, OutcomeKind::Skip, OutcomeKind::Invalid];
        let pages = kinds.map(|kind| {
            let indices = (0..plan.outcomes.len()).filter(|at| plan.outcomes[*at].kind() == kind);
            let rows = GroupedRows::new(&parsed.entries, indices);
            Page { kind, rows, selection: Selection::default() }
        });
        // Open on the invalid rows if there are any, so that nobody confirms without seeing them.
        let shown = [3, 0, 1, 2].into_iter().find(|at| pages[*at].rows.total > 0);
        Self { parsed: Arc::new(parsed), plan, pages, shown: shown.unwrap_or(0), doubtful }
    }

    /// How many games would be added or updated.
    pub fn ticked(&self) -> usize {
        self.pages.iter().filter(|page| page.has_checkboxes()).map(|page| page.rows.ticked).sum()
    }

    pub fn changed_ticks(&self) -> ChangedTicks {
        let changed = self.parsed.entries.iter().filter(|it| it.is_ticked != it.doubt.is_none());
        changed.map(|entry| (entry.position, entry.is_ticked)).collect()
    }

    pub fn show_notices(&self, ui: &mut Ui) {
        if let invalid @ 1.. = self.pages[3].rows.total {
            let rows = format_count(invalid, "row");
            let text = format!("{rows} cannot be read and would be left out.");
            widgets::notice(ui, Level::Warning, &text);
        }
        let mut notices = self.parsed.notices.clone();
        if self.doubtful > 0 {
            let rows = format_count(self.doubtful, "doubtful row");
            notices.insert(0, format!("The list has {rows}. Such rows start unticked."));
        }
        if !notices.is_empty() {
            widgets::notice(ui, Level::Info, &notices.join("\n"));
        }
    }

    /// Shows the rows within a height of `available` points, but always a few of them. Returns
    /// whether Enter was pressed in the list.
    pub fn show(&mut self, ui: &mut Ui, available: f32) -> bool {
        let top = ui.cursor().top();
        ui.horizontal_wrapped(|ui| self.page_buttons(ui));
        let lines = |page: &Page| page.rows.total + page.rows.groups.len();
        let longest = self.pages.iter().map(lines).max().unwrap_or(0);
        let available = available - (ui.cursor().top() - top) - LIST_MARGINS;
        let height = available.min(ROW_HEIGHT * longest.min(MAX_LINES) as f32);
        let height = height.max(ROW_HEIGHT * MIN_LINES as f32) + LIST_MARGINS;
        let (_, rect) = ui.allocate_space(vec2(ui.available_width(), height));
        ui.painter().rect_filled(rect, RADIUS, Colors::of(ui).surface_sunken);
        let mut list = ui.new_child(UiBuilder::new().max_rect(rect));
        if self.pages[self.shown].rows.total == 0 {
            list.centered_and_justified(|ui| ui.weak("No rows."));
            return false;
        }
        self.list(&mut list)
    }

    fn page_buttons(&mut self, ui: &mut Ui) {
        ui.spacing_mut().item_spacing.x = 2.0;
        for (index, page) in self.pages.iter().enumerate() {
            if page.kind != OutcomeKind::Invalid || page.rows.total > 0 {
                let choice = ui.selectable_value(&mut self.shown, index, page.label());
                if page.rows.total > 0 {
                    widgets::announce(&choice);
                }
            }
        }
        let page = &mut self.pages[self.shown];
        if !page.has_checkboxes() || page.rows.total == 0 {
            return;
        }
        let tick_all = page.rows.ticked == 0;
        let text = if tick_all { "Tick all" } else { "Untick all" };
        let from_right = Layout::right_to_left(Align::Center);
        if ui.with_layout(from_right, |ui| widgets::button(ui, "", text)).inner.clicked() {
            page.rows.set_all_ticked(tick_all, &mut Arc::make_mut(&mut self.parsed).entries);
            ui.request_repaint();
        }
    }

    fn list(&mut self, ui: &mut Ui) -> bool {
        let id = Id::unique(("import preview", self.shown));
        let has_focus = ui.memory(|memory| memory.has_focus(id));
        let is_idle = ui.memory(|memory| memory.focused().is_none()) && !Popup::is_any_open(ui);
        // A list that selects several rows would take Escape, which must close the dialog.
        let is_escaping = ui.input(|input| input.key_pressed(Key::Escape));
        let page = &mut self.pages[self.shown];
        let has_checkboxes = page.has_checkboxes();
        let painter = LinePainter {
            parsed: &self.parsed,
            plan: &self.plan,
            rows: &page.rows,
            has_checkboxes,
        };
        let mut is_on_checkbox = false;
        let response = List::new(id, "Rows of the import", page.rows.lines.len())
            .multi_select(has_checkboxes && !is_escaping)
            .reads_keys(ui.is_enabled() && (has_focus || is_idle))
            .show(ui, &mut page.selection, |ui, row| {
                // A click by a screen reader has no position.
                let pointer = row.response.interact_pointer_pos();
                is_on_checkbox |= row.response.clicked()
                    && pointer.is_none_or(|it| section_checkbox_area(row.rect).contains(it));
                painter.paint(ui, row)
            });
        if let Some(index) = response.clicked {
            match page.rows.lines[index] {
                Line::Section { group } if !(has_checkboxes && is_on_checkbox) => {
                    page.rows.set_collapsed(group, !page.rows.groups[group].is_collapsed);
                    page.selection.select(Some(index));
                }
                _ if ui.input(|input| input.modifiers.shift) => self.toggle_selection(index),
                _ => {
                    page.selection.select(Some(index));
                    self.toggle_selection(index);
                }
            }
        }
        if has_focus && ui.is_enabled() {
            self.handle_keys(ui);
        }
        response.entered.is_some()
    }

    fn handle_keys(&mut self, ui: &Ui) {
        let pressed = |key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        let page = &mut self.pages[self.shown];
        let Some(cursor) = page.selection.cursor() else { return };
        let collapse = pressed(Key::ArrowLeft);
        if (collapse || pressed(Key::ArrowRight))
            && let Some(index) = page.rows.set_collapsed(page.rows.lines[cursor].group(), collapse)
        {
            page.selection.select(Some(index));
            page.selection.scroll_to_cursor();
        } else if pressed(Key::Space) {
            self.toggle_selection(cursor);
        } else {
            return;
        }
        ui.request_repaint();
    }

    /// Gives the selected lines the opposite of the tick that the line at `index` has.
    fn toggle_selection(&mut self, index: usize) {
        let page = &mut self.pages[self.shown];
        if !page.has_checkboxes() {
            return;
        }
        let entries = &mut Arc::make_mut(&mut self.parsed).entries;
        let is_ticked = !page.rows.is_ticked(page.rows.lines[index], entries);
        let is_range = page.selection.iter().len() > 1;
        for line in page.selection.iter() {
            let line = page.rows.lines[line];
            // A range that reaches into an open section takes only the rows that it covers.
            let is_open_section =
                matches!(line, Line::Section { group } if !page.rows.groups[group].is_collapsed);
            if !(is_range && is_open_section) {
                page.rows.set_ticked(line, is_ticked, entries);
            }
        }
    }
}
