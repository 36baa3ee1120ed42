//! The tab's state and its layout.

mod perform;

use std::path::PathBuf;
use std::sync::Arc;
use tab_sdk::egui::{CentralPanel, Frame, Margin, Panel, Ui};
use tab_sdk::prelude::*;

use super::Intent;
use super::details::{self, Details};
use super::editor::Editor;
use super::import_dialog::ImportDialog;
use super::selection::Selection;
use super::table::Table;
use super::toolbar::{Message, StatusBar, Toolbar};
use crate::listing::{Filter, Query};
use crate::model::Item;
use crate::ownership::Ownership;
use crate::parts::{Location, OwnedGames, PriceChecks, WishlistStore};
use crate::store::{PricePoint, Snapshot, Store};

/// In a narrower tab, the details go below the table.
const SIDE_BY_SIDE: f32 = 560.0;

/// The wishlist.
#[derive(Part)]
#[export(Tab, title = "Wishlist", icon = "heart", order = 20, padded = false)]
pub struct WishlistTab {
    #[import]
    wishlist: Import<WishlistStore>,
    #[import]
    owned: Import<OwnedGames>,
    #[import]
    checks: Import<PriceChecks>,
    #[import]
    dialogs: Import<dyn FileDialogs>,
    #[import]
    navigation: Import<dyn Navigation>,
    #[state]
    query: Query,
    #[state]
    editor: Option<Editor>,
    listed: Listed,
    selection: Selection,
    history: Background<(i64, Vec<PricePoint>)>,
    /// What each removal took, oldest first.
    undo: Vec<Vec<Arc<Item>>>,
    message: Option<Message>,
    destination: Option<Location>,
    focus_search: bool,
    choosing_file: Background<Option<PathBuf>>,
    /// Files that were dropped together are previewed one after another, from the end.
    waiting_files: Vec<PathBuf>,
    import: Option<ImportDialog>,
    exporting: Background<Option<String>>,
}

/// What the rows were last worked out from.
#[derive(Default)]
struct Listed {
    snapshot: Arc<Snapshot>,
    ownership: Arc<Ownership>,
    query: Query,
    has_prices: bool,
}

impl Tab for WishlistTab {
    fn ui(&mut self, ui: &mut Ui) {
        let store = match self.wishlist.get() {
            Ok(store) => store,
            Err(error) => {
                let title = "The wishlist cannot be opened";
                return widgets::error_state(ui, title, &error.to_string(), |ui| {
                    if widgets::primary_button(ui, "refresh-cw", "Try again").clicked() {
                        self.wishlist.retry();
                    }
                });
            }
        };
        self.collect_files(ui, &store);
        self.relist(&store);
        // Dialogs come first, so that the key that opens one is not also typed into it.
        let had_dialog = self.show_dialogs(ui, &store);
        let takes_keys = !had_dialog && !egui::Popup::is_any_open(ui);
        let keyed = takes_keys.then(|| Intent::from_keys(ui)).flatten();
        let arrived = self.destination.take_if(|_| !had_dialog);
        let arrived = arrived.and_then(|location| self.go_to(location, &store));
        let clicked = self.page(ui, &store, takes_keys);
        drop_hint(ui);
        if self.listed.has_prices {
            // Their ages are shown to the minute.
            ui.request_repaint_after_secs(60.0);
        }
        if let Some(intent) = clicked.or(keyed).or(arrived) {
            self.perform(intent, ui, &store);
            ui.request_repaint();
        }
    }

    fn navigate(&mut self, location: &str) {
        self.destination = Location::parse(location);
    }
}

impl WishlistTab {
    /// Works out the rows again, but only if something that they depend on has changed.
    fn relist(&mut self, store: &Store) {
        let (snapshot, ownership) = (store.snapshot(), self.owned.current());
        if Arc::ptr_eq(&snapshot, &self.listed.snapshot)
            && Arc::ptr_eq(&ownership, &self.listed.ownership)
            && self.query == self.listed.query
        {
            return;
        }
        self.selection.set_rows(self.query.apply(&snapshot, &ownership));
        if self.query != self.listed.query {
            self.selection.reveal_cursor();
        }
        self.listed = Listed {
            has_prices: snapshot.items.iter().any(|item| !item.quotes.is_empty()),
            snapshot,
            ownership,
            query: self.query.clone(),
        };
    }

    fn page(&mut self, ui: &mut Ui, store: &Arc<Store>, takes_keys: bool) -> Option<Intent> {
        let bar = |vertical| Frame::NONE.inner_margin(Margin::symmetric(12, vertical));
        let (total, status) = (self.listed.snapshot.items.len(), self.checks.status());
        let mut intents = Vec::new();
        if total > 0 {
            let toolbar = Toolbar {
                query: &mut self.query,
                has_library: self.owned.has_library(),
                focus_search: std::mem::take(&mut self.focus_search),
            };
            let top = Panel::top("toolbar").frame(bar(8)).resizable(false);
            intents.push(top.show(ui, |ui| toolbar.show(ui)).inner);
            self.relist(store);
        }
        self.error_bar(ui);
        let checks_are_on = self.listed.snapshot.prices.active_country().is_some();
        if total > 0 || self.message.is_some() || !self.undo.is_empty() {
            let status_bar = StatusBar {
                shown: self.selection.rows().len(),
                total,
                message: self.message.as_ref(),
                can_undo: !self.undo.is_empty(),
                checks: checks_are_on.then_some(&status),
            };
            let bottom = Panel::bottom("status").frame(bar(3)).resizable(false);
            intents.push(bottom.show(ui, |ui| status_bar.show(ui)).inner);
        }
        intents.push(self.details(ui, store, checks_are_on));
        let center = CentralPanel::no_frame().show(ui, |ui| {
            if self.selection.rows().is_empty() {
                return self.nothing_to_show(ui, checks_are_on);
            }
            let table = Table {
                selection: &mut self.selection,
                query: &mut self.query,
                ownership: &self.listed.ownership,
                has_prices: self.listed.has_prices,
                offline: !status.problems.is_empty(),
                takes_keys,
            };
            table.show(ui)
        });
        intents.into_iter().flatten().next().or(center.inner)
    }

    fn error_bar(&mut self, ui: &mut Ui) {
        let Some(error) = self.message.as_ref().filter(|message| message.is_error) else {
            return;
        };
        let panel = Panel::top("error").frame(Frame::NONE.inner_margin(8));
        let dismissed = panel.resizable(false).show(ui, |ui| {
            let row = ui.horizontal_top(|ui| {
                let width = ui.available_width() - 32.0;
                ui.allocate_ui([width, 0.0].into(), |ui| {
                    widgets::notice(ui, Level::Error, &error.text)
                });
                widgets::icon_button(ui, "x", "Dismiss").clicked()
            });
            row.inner
        });
        self.message.take_if(|_| dismissed.inner);
    }

    fn details(&mut self, ui: &mut Ui, store: &Arc<Store>, checks_are_on: bool) -> Option<Intent> {
        let item = self.selection.current()?.clone();
        let panel = match ui.available_width() {
            ..SIDE_BY_SIDE => {
                Panel::bottom("details below").exact_size(ui.available_height() * 0.45)
            }
            width => Panel::right("details").exact_size((width * 0.28).clamp(280.0, 380.0)),
        };
        let panel = panel.frame(Frame::NONE).resizable(false);
        if let count @ 2.. = self.selection.len() {
            return panel.show(ui, |ui| details::several(ui, count)).inner;
        }
        let history = item.best_quote().and_then(|quote| {
            let (store, id, quote) = (store.clone(), item.id, quote.clone());
            let key = (id, self.listed.snapshot.revision);
            let loaded = self.history.track(key, move || Ok((id, store.history(id, &quote)?)));
            loaded?.as_ref().ok().filter(|(of, _)| *of == id)
        });
        let details = Details {
            item: &item,
            owned: self.listed.ownership.find(&item),
            history: history.map_or(&[], |(_, points)| points),
            checks_are_on,
        };
        panel.show(ui, |ui| details.show(ui)).inner
    }

    fn nothing_to_show(&self, ui: &mut Ui, checks_are_on: bool) -> Option<Intent> {
        let show_all = [("", "Show all games", Intent::ShowAll)];
        let (icon, title, text, buttons): (_, _, _, &[_]) = match self.query.filter {
            _ if self.listed.snapshot.items.is_empty() => (
                "heart",
                "Your wishlist is empty",
                "Add the games you want and the price you would pay, or drop in a list from Steam, \
                 IsThereAnyDeal, Grouvee or a spreadsheet.",
                &[("plus", "Add wish", Intent::Add), ("download", "Import", Intent::Import)],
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
                "Games show here while their price is at or below your target.",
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
fn drop_hint(ui: &Ui) {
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
