//! Shows what an import would do.

use std::sync::Arc;
use tab_sdk::egui::{
    Align, EventFilter, Frame, Id, Key, Label, Layout, Rect, RichText, Role, ScrollArea, Sense,
    StrokeKind, Ui, WidgetInfo, vec2,
};
use tab_sdk::prelude::*;
use tab_sdk::theme::{RADIUS, ROW_HEIGHT};

use crate::import::{Outcome, OutcomeKind, ParsedImport, Plan, Summary};
use crate::text::{format_count, format_number, quoted};

const GROUPS: [OutcomeKind; 4] =
    [OutcomeKind::Add, OutcomeKind::Update, OutcomeKind::Skip, OutcomeKind::Invalid];

/// The rows of an import, grouped by what would happen to them.
pub struct ImportPreview {
    pub parsed: Arc<ParsedImport>,
    pub summary: Summary,
    plan: Plan,
    /// The indices of the entries in each of the [`GROUPS`].
    groups: [Vec<usize>; 4],
    /// The index of the visible group.
    shown: usize,
    /// The row in the visible group that has the keyboard cursor.
    current: usize,
}

impl ImportPreview {
    pub fn new(parsed: ParsedImport, plan: Plan) -> Self {
        let groups = GROUPS.map(|kind| {
            let indices = 0..plan.outcomes.len();
            indices.filter(|at| plan.outcomes[*at].kind() == kind).collect::<Vec<_>>()
        });
        // Open on the invalid rows if there are any, so that nobody confirms without seeing them.
        let shown = [3, 0, 1, 2].into_iter().find(|at| !groups[*at].is_empty());
        Self {
            parsed: Arc::new(parsed),
            summary: plan.summary(),
            plan,
            groups,
            shown: shown.unwrap_or(0),
            current: 0,
        }
    }

    pub fn show_notices(&self, ui: &mut Ui) {
        if self.summary.invalid > 0 {
            let rows = format_count(self.summary.invalid, "row");
            let text = format!("{rows} cannot be read and would be left out.");
            widgets::notice(ui, Level::Warning, &text);
        }
        if !self.parsed.notices.is_empty() {
            widgets::notice(ui, Level::Info, &self.parsed.notices.join("\n"));
        }
    }

    /// Shows the rows within a height of `available` points, but always at least three rows.
    pub fn show(&mut self, ui: &mut Ui, available: f32) {
        let labels: Vec<_> = GROUPS
            .iter()
            .zip(&self.groups)
            .map(|(kind, group)| format!("{} ({})", kind.label(), format_number(group.len())))
            .collect();
        let offered = GROUPS.len() - usize::from(self.summary.invalid == 0);
        let choices: Vec<_> = labels.iter().map(String::as_str).enumerate().take(offered).collect();
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            for (index, label) in choices {
                let choice = ui.selectable_value(&mut self.shown, index, label);
                if !self.groups[index].is_empty() {
                    widgets::announce(&choice);
                }
                if choice.changed() {
                    self.current = 0;
                }
            }
        });

        let available = available - 2.0 * ROW_HEIGHT - 8.0;
        let longest = self.groups.iter().map(Vec::len).max().unwrap_or(0);
        let height = available.min(ROW_HEIGHT * longest.min(15) as f32).max(3.0 * ROW_HEIGHT);
        let frame = Frame::NONE.fill(Colors::of(ui).surface_sunken).corner_radius(RADIUS);
        frame.inner_margin(vec2(8.0, 4.0)).show(ui, |ui| self.list(ui, height));
    }

    fn list(&mut self, ui: &mut Ui, height: f32) {
        ui.spacing_mut().item_spacing.y = 0.0;
        let group = &self.groups[self.shown];
        let rect = Rect::from_min_size(ui.cursor().min, vec2(ui.available_width(), height));
        let list =
            ui.interact(rect, Id::unique("import preview"), Sense::focusable_noninteractive());
        list.widget_info(|| WidgetInfo::labeled(Role::ListBox, true, "Rows of the import"));
        let arrows = EventFilter { vertical_arrows: true, ..EventFilter::default() };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(list.id, arrows));
        let presses = |key| ui.input(|input| input.num_presses(key)) as isize;
        let pages = presses(Key::PageDown) - presses(Key::PageUp);
        let rows = presses(Key::ArrowDown) - presses(Key::ArrowUp);
        let step = pages * (height / ROW_HEIGHT) as isize + if list.has_focus() { rows } else { 0 };
        self.current = self.current.saturating_add_signed(step).min(group.len().saturating_sub(1));
        let area = ScrollArea::vertical().id_salt(self.shown).auto_shrink(false);
        let area = area.max_height(height).min_scrolled_height(height);
        area.show_rows(ui, ROW_HEIGHT, group.len(), |ui, visible| {
            let first = visible.start as f32;
            let top = ui.max_rect().top();
            let rect_of = |at: usize| {
                let top = top + (at as f32 - first) * ROW_HEIGHT;
                Rect::from_x_y_ranges(rect.x_range(), top..=top + ROW_HEIGHT)
            };
            if step != 0 {
                ui.scroll_to_rect(rect_of(self.current), (pages != 0).then_some(Align::Min));
            }
            for at in visible {
                let text = ui.horizontal(|ui| self.row(ui, group[at])).inner;
                let row = ui.interact(rect_of(at), list.id.with(group[at]), Sense::hover());
                row.widget_info(|| WidgetInfo::labeled(Role::ListBoxOption, true, &text));
                if at == self.current && list.has_focus() {
                    widgets::set_current_row(&list, &row);
                    let ring = (1.0, Colors::of(ui).accent);
                    ui.painter().rect_stroke(row.rect, RADIUS, ring, StrokeKind::Inside);
                }
            }
            if group.is_empty() {
                ui.horizontal(|ui| ui.weak("No rows."));
            }
        });
    }

    /// Draws one row, and returns its text for screen readers.
    fn row(&self, ui: &mut Ui, index: usize) -> String {
        let entry = &self.parsed.entries[index];
        let outcome = &self.plan.outcomes[index];
        let colors = Colors::of(ui);
        let detail = match (outcome, &entry.content) {
            (Outcome::Add, Ok(imported)) => {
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
            _ => outcome.reason().to_owned(),
        };
        let title_width = ui.available_width() * 0.34;
        let mut cell = |width: f32, text: &str, color| {
            let layout = Layout::left_to_right(Align::Center);
            ui.allocate_ui_with_layout(
                vec2(width.min(ui.available_width()), ROW_HEIGHT),
                layout,
                |ui| {
                    ui.set_min_width(ui.available_width());
                    ui.add(Label::new(RichText::new(text).color(color)).truncate());
                },
            );
        };
        cell(64.0, &entry.position.to_string(), colors.text_subdued);
        cell(title_width, &entry.label(), colors.text_strong);
        cell(f32::INFINITY, &detail, colors.text_subdued);
        format!("{}, {}, {detail}", entry.position, entry.label())
    }
}
