//! The bars above and below the table.

use tab_sdk::egui::{Align, FocusDirection, Key, Label, Layout, RichText, Ui};
use tab_sdk::prelude::*;

use super::{Intent, table};
use crate::listing::{Filter, Query};
use crate::prices::CheckStatus;
use crate::text::{format_count, format_number};

/// Below this width, the toolbar takes two lines.
const ONE_LINE_MIN_WIDTH: f32 = 740.0;
const BUTTONS_WIDTH: f32 = 390.0;

/// The result of the last action.
pub enum Message {
    /// Shown in the status bar.
    Info(String),
    /// Shown in a bar at the top until it is dismissed.
    Error(String),
}

/// The bar above the table, with the search field, the filters and the main buttons.
pub struct Toolbar<'a> {
    pub query: &'a mut Query,
    pub has_library: bool,
    pub focus_search: bool,
}

impl Toolbar<'_> {
    pub fn show(mut self, ui: &mut Ui) -> Option<Intent> {
        if ui.available_width() < ONE_LINE_MIN_WIDTH {
            ui.horizontal(|ui| self.filters(ui, ui.available_width()));
            return ui.horizontal_wrapped(buttons).inner;
        }
        let line = ui.horizontal(|ui| {
            self.filters(ui, ui.available_width() - BUTTONS_WIDTH);
            // A right-to-left layout would reverse the Tab order, so the buttons are laid out from
            // the left and aligned by their measured width.
            let id = ui.make_persistent_id("buttons width");
            let width = ui.data(|data| data.get_temp(id)).unwrap_or(BUTTONS_WIDTH);
            ui.add_space((ui.available_width() - width).max(0.0));
            let shown = ui.scope(buttons);
            let measured = shown.response.rect.width();
            if (measured - width).abs() > 0.5 {
                ui.data_mut(|data| data.insert_temp(id, measured));
                ui.request_discard("aligning buttons");
            }
            shown.inner
        });
        line.inner
    }

    fn filters(&mut self, ui: &mut Ui, available: f32) {
        let width = (available - 190.0).clamp(80.0, 280.0);
        let search = widgets::search_field(ui, "Search wishlist", &mut self.query.search, width);
        if self.focus_search {
            search.request_focus();
        }
        let pressed = |key| ui.input_mut(|input| input.consume_key(egui::Modifiers::NONE, key));
        if (search.has_focus() && pressed(Key::ArrowDown))
            || (search.lost_focus() && pressed(Key::Enter))
        {
            ui.memory_mut(|memory| {
                memory.request_focus(table::focus_id());
                memory.move_focus(FocusDirection::None);
            });
        }
        let filters = [(Filter::All, "All"), (Filter::Deals, "Deals"), (Filter::Owned, "Owned")];
        let offers_owned = self.has_library || self.query.filter == Filter::Owned;
        widgets::segmented(ui, &mut self.query.filter, &filters[..2 + usize::from(offers_owned)]);
    }
}

fn buttons(ui: &mut Ui) -> Option<Intent> {
    let buttons = [
        (widgets::button(ui, "cloud-download", "From Steam"), Intent::ImportFromSteam),
        (widgets::button(ui, "download", "Import"), Intent::Import),
        (widgets::button(ui, "upload", "Export"), Intent::Export),
        (widgets::primary_button(ui, "plus", "Add wish"), Intent::Add),
    ];
    let mut clicked = None;
    for (mut button, intent) in buttons {
        let keys = intent.shortcut_text(ui);
        if !keys.is_empty() {
            button = button.on_hover_text(keys);
        }
        if button.clicked() {
            clicked = Some(intent);
        }
    }
    clicked
}

/// The bar below the table, with the game count, the last message and the state of the checks.
pub struct StatusBar<'a> {
    pub shown: usize,
    pub total: usize,
    pub message: Option<&'a Message>,
    pub can_undo: bool,
    pub status: &'a CheckStatus,
    pub checks_are_on: bool,
    pub has_network: bool,
}

impl StatusBar<'_> {
    pub fn show(&self, ui: &mut Ui) -> Option<Intent> {
        let line = ui.horizontal(|ui| {
            let summary = self.summary(ui);
            let from_right = Layout::right_to_left(Align::Center);
            summary.or(ui.with_layout(from_right, |ui| self.prices(ui)).inner)
        });
        line.inner
    }

    fn summary(&self, ui: &mut Ui) -> Option<Intent> {
        let total = format_count(self.total, "game");
        ui.weak(if self.shown == self.total {
            total
        } else {
            format!("{} of {total}", format_number(self.shown))
        });
        if let Some(Message::Info(text)) = self.message {
            ui.scope(|ui| {
                ui.set_max_width((ui.available_width() - 220.0).max(60.0));
                let label = ui.add(Label::new(text).truncate());
                let polite = egui::accesskit::Live::Polite;
                ui.accesskit_node_builder(label.id, |node| node.set_live(polite));
            });
        }
        if !self.can_undo {
            return None;
        }
        let undo =
            widgets::button(ui, "undo-2", "Undo").on_hover_text(Intent::Undo.shortcut_text(ui));
        undo.clicked().then_some(Intent::Undo)
    }

    fn prices(&self, ui: &mut Ui) -> Option<Intent> {
        let colors = Colors::of(ui);
        let status = self.status;
        if !self.checks_are_on && status.failures.is_empty() {
            let link = ui.link("Turn on price checks");
            return link.clicked().then_some(Intent::OpenSettings);
        }
        let check = widgets::icon_button(ui, "refresh-cw", "Check prices now");
        let (text, color) = match (status.errors().as_slice(), status.pending) {
            // A bar above the table already says why.
            _ if !self.has_network => ("Prices are not checked".to_owned(), colors.text_subdued),
            ([], 0) => ("Prices are up to date".to_owned(), colors.text_subdued),
            ([], left) => (format!("Checking, {} to go", format_number(left)), colors.text_subdued),
            (errors, _) => (errors.join(" "), colors.warning),
        };
        ui.add(Label::new(RichText::new(text).color(color)).truncate());
        check.clicked().then_some(Intent::CheckPrices)
    }
}
