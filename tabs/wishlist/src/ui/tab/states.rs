//! What the tab shows when it has no rows, or something is wrong.

use tab_sdk::egui::{Frame, Panel, Ui};
use tab_sdk::prelude::*;

use super::WishlistTab;
use crate::listing::Filter;
use crate::parts::Failure;
use crate::store::Store;
use crate::ui::Intent;

impl WishlistTab {
    pub(super) fn cannot_open(&mut self, ui: &mut Ui, failure: &Failure) {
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

    pub(super) fn read_only_bar(&self, ui: &mut Ui, store: &Store) {
        if let Err(error) = store.check_writable()
            && bar(ui, Level::Warning, &error.to_string(), "refresh-cw", "Try again")
        {
            self.wishlist.retry();
        }
    }

    pub(super) fn error_bar(&mut self, ui: &mut Ui) {
        self.message.take_if(|it| it.is_error && bar(ui, Level::Error, &it.text, "x", "Dismiss"));
    }

    pub(super) fn nothing_to_show(&self, ui: &mut Ui, checks_are_on: bool) -> Option<Intent> {
        let show_all = [("", "Show all games", Intent::ShowAll)];
        let lost = self
            .listed
            .lost_list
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
            _ if self.listed.snapshot.items.is_empty() => (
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
                "Games show here while their price is at or below your target, or they are given away.",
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
                let button = [widgets::primary_button, widgets::button][index.min(1)];
                if button(ui, icon, text).clicked() {
                    clicked = Some(intent.clone());
                }
            }
        });
        clicked
    }
}

/// Covers the tab while a file is held over it.
pub(super) fn drop_hint(ui: &Ui) {
    if ui.input(|input| input.raw.hovered_files.is_empty()) {
        return;
    }
    let (colors, rect) = (Colors::of(ui), ui.content_rect().shrink(8.0));
    let layer = egui::LayerId::new(egui::Order::Foreground, egui::Id::unique("drop hint"));
    let painter = ui.layer_painter(layer);
    let (fill, edge) = (colors.accent_soft.gamma_multiply(0.92), (1.5, colors.accent));
    painter.rect(rect, tab_sdk::theme::WINDOW_RADIUS, fill, edge, egui::StrokeKind::Inside);
    let (text, font) = ("Drop to preview the import", tab_sdk::theme::bold(16.0));
    painter.text(rect.center(), egui::Align2::CENTER_CENTER, text, font, colors.text_strong);
}

/// A notice across the top with one button. Returns whether that was clicked.
fn bar(ui: &mut Ui, level: Level, text: &str, icon: &str, button: &str) -> bool {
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
