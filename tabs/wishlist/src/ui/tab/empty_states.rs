//! The tab's empty states, error state and notice bars.

use tab_sdk::egui::{Frame, Panel, Ui};
use tab_sdk::prelude::*;

use super::WishlistTab;
use crate::database::Database;
use crate::listing::Filter;
use crate::parts::OpenError;
use crate::ui::Intent;
use crate::ui::controls::no_network_notice;
use crate::ui::toolbar::Message;

impl WishlistTab {
    pub(super) fn show_open_error(&mut self, ui: &mut Ui, failure: &OpenError) {
        self.error_bar(ui);
        let offer =
            failure.backup.as_ref().map(|backup| format!("\n\nYou can go back to {backup}."));
        let text = format!("{}{}", failure.error, offer.unwrap_or_default());
        widgets::error_state(ui, "The wishlist cannot be opened", &text, |ui| {
            if let Some(backup) = &failure.backup
                && widgets::primary_button(ui, "archive-restore", "Restore the backup").clicked()
            {
                let outcome = self.restore_backup(backup);
                self.report(outcome);
            }
            let button =
                if failure.backup.is_some() { widgets::button } else { widgets::primary_button };
            if button(ui, "refresh-cw", "Try again").clicked() {
                self.wishlist.retry();
            }
        });
    }

    pub(super) fn read_only_bar(&self, ui: &mut Ui, database: &Database) {
        if let Err(error) = database.check_writable()
            && notice_bar(ui, Level::Warning, &error.to_string(), "refresh-cw", "Try again")
        {
            self.wishlist.retry();
        }
    }

    pub(super) fn no_network_bar(&self, ui: &mut Ui) -> Option<Intent> {
        if self.steam.has_network() {
            return None;
        }
        let panel = Panel::top("no network").frame(Frame::NONE.inner_margin(8)).resizable(false);
        panel.show(ui, no_network_notice).inner.then_some(Intent::OpenAccess)
    }

    pub(super) fn error_bar(&mut self, ui: &mut Ui) {
        if let Some(Message::Error(text)) = &self.message
            && notice_bar(ui, Level::Error, text, "x", "Dismiss")
        {
            self.message = None;
        }
    }

    pub(super) fn show_empty_state(&self, ui: &mut Ui, checks_are_on: bool) -> Option<Intent> {
        let show_all = [("", "Show all games", Intent::ShowAll)];
        let lost = self
            .row_inputs
            .offered_backup
            .as_ref()
            .map(|it| format!("This is a new wishlist. You can go back to {it}."));
        let (icon, title, text, buttons): (_, _, _, &[_]) = match self.query.filter {
            _ if let Some(text) = &lost => (
                "heart",
                "Your wishlist is empty",
                text.as_str(),
                &[
                    ("archive-restore", "Restore the backup", Intent::RestoreBackup),
                    ("plus", "Add wish", Intent::Add),
                    ("download", "Import", Intent::Import),
                ],
            ),
            _ if self.row_inputs.snapshot.items.is_empty() => (
                "heart",
                "Your wishlist is empty",
                "Paste the address of your Steam profile, drop in a list or a spreadsheet, or add \
                 the games you want and the price you would pay.",
                &[
                    ("cloud-download", "From Steam", Intent::ImportFromSteam),
                    ("download", "Import", Intent::Import),
                    ("plus", "Add wish", Intent::Add),
                ],
            ),
            Filter::Deals if self.query.search.is_empty() && !checks_are_on => (
                "badge-percent",
                "Price checks are off",
                "Turn them on to be told when a game reaches your target price.",
                &[("", "Open settings", Intent::OpenSettings)],
            ),
            Filter::Deals if self.query.search.is_empty() => (
                "badge-percent",
                "No deals right now",
                "Games that you do not own show here while they are at your target price or given away.",
                &show_all,
            ),
            Filter::Owned if self.query.search.is_empty() => (
                "library",
                "You own none of these yet",
                "Wished games show here once they are in your library.",
                &show_all,
            ),
            _ => (
                "search",
                "No games match",
                "The search looks at titles, tags and notes.",
                &show_all,
            ),
        };
        let mut clicked = None;
        widgets::empty_state(ui, icon, title, text, |ui| {
            for (index, (icon, text, intent)) in buttons.iter().enumerate() {
                let button = if index == 0 { widgets::primary_button } else { widgets::button };
                if button(ui, icon, text).clicked() {
                    clicked = Some(intent.clone());
                }
            }
        });
        clicked
    }
}

/// Shows a notice with one button across the top. Returns whether the button was clicked.
fn notice_bar(ui: &mut Ui, level: Level, text: &str, icon: &str, button: &str) -> bool {
    let panel =
        Panel::top(egui::Id::unique(("wishlist bar", button))).frame(Frame::NONE.inner_margin(8));
    let shown = panel.resizable(false).show(ui, |ui| {
        let row = ui.horizontal_top(|ui| {
            let width = ui.available_width() - 32.0;
            ui.allocate_ui([width, 0.0].into(), |ui| widgets::notice(ui, level, text));
            widgets::icon_button(ui, icon, button).clicked()
        });
        row.inner
    });
    shown.inner
}
