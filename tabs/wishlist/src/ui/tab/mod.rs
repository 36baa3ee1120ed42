//! The tab's state and its layout.

mod imports;
mod perform;
mod states;

use jiff::Timestamp;
use std::path::PathBuf;
use std::sync::Arc;
use tab_sdk::egui::{CentralPanel, Frame, Margin, Panel, Ui};
use tab_sdk::prelude::*;

use super::Intent;
use super::covers::Covers;
use super::details::{self, Details};
use super::editor::Editor;
use super::import_dialog::{ImportDialog, Input};
use super::offers::Offers;
use super::profile_prompt::ProfilePrompt;
use super::row::Extras;
use super::selection::Selection;
use super::table::Table;
use super::toolbar::{Message, StatusBar, Toolbar};
use crate::cover_files::CoverFiles;
use crate::listing::Query;
use crate::model::Item;
use crate::ownership::Ownership;
use crate::parts::{Location, OwnedGames, PriceChecks, WishlistStore};
use crate::prices::Status;
use crate::services::Steam;
use crate::store::{Backup, PricePoint, Snapshot, Store};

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
    steam: Import<Steam>,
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
    waiting: Vec<Input>,
    prompt: Option<ProfilePrompt>,
    import: Option<ImportDialog>,
    exporting: Background<Option<String>>,
    matching: Background<Option<String>>,
    covers: Covers,
}

/// What the rows were last worked out from.
#[derive(Default)]
struct Listed {
    snapshot: Arc<Snapshot>,
    ownership: Arc<Ownership>,
    query: Query,
    extras: Extras,
    /// The backup to offer, if this is a new wishlist in place of a lost one.
    lost_list: Option<Backup>,
}

impl Tab for WishlistTab {
    fn ui(&mut self, ui: &mut Ui) {
        let store = match self.wishlist.try_get() {
            Ok(store) => store,
            Err(failure) => return self.cannot_open(ui, &failure),
        };
        self.collect(ui, &store);
        self.relist(&store);
        // Dialogs come first, so that the key that opens one is not also typed into it.
        let had_dialog = self.show_dialogs(ui, &store);
        let takes_keys = !had_dialog && !egui::Popup::is_any_open(ui);
        let keyed = takes_keys.then(|| Intent::from_keys(ui)).flatten();
        let arrived = self.destination.take_if(|_| !had_dialog);
        let arrived = arrived.and_then(|location| self.go_to(location, &store));
        let clicked = self.page(ui, &store, takes_keys);
        states::drop_hint(ui);
        let files =
            || Some(CoverFiles::new(&self.wishlist.folder().ok()?, Arc::clone(&self.steam)));
        self.covers.load(ui, self.listed.snapshot.settings.downloads_covers(), files);
        if self.listed.extras.prices {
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
            extras: Extras::of(&snapshot),
            lost_list: store.backup_of_lost_list(),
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
        self.read_only_bar(ui, store);
        self.error_bar(ui);
        let checks_are_on = self.listed.snapshot.settings.active_country().is_some();
        if total > 0 || self.message.is_some() || !self.undo.is_empty() {
            let status_bar = StatusBar {
                shown: self.selection.rows().len(),
                total,
                message: self.message.as_ref(),
                can_undo: !self.undo.is_empty(),
                status: &status,
                checks_are_on,
            };
            let bottom = Panel::bottom("status").frame(bar(3)).resizable(false);
            intents.push(bottom.show(ui, |ui| status_bar.show(ui)).inner);
        }
        intents.push(self.details(ui, store, checks_are_on.then_some(&status)));
        let center = CentralPanel::no_frame().show(ui, |ui| {
            if self.selection.rows().is_empty() {
                return self.nothing_to_show(ui, checks_are_on);
            }
            let table = Table {
                selection: &mut self.selection,
                query: &mut self.query,
                ownership: &self.listed.ownership,
                covers: &mut self.covers,
                extras: self.listed.extras,
                rule: self.listed.snapshot.settings.deal_rule(Timestamp::now()),
                offline: !status.problems.is_empty(),
                takes_keys,
            };
            table.show(ui)
        });
        intents.into_iter().flatten().next().or(center.inner)
    }

    fn details(
        &mut self,
        ui: &mut Ui,
        store: &Arc<Store>,
        checks: Option<&Status>,
    ) -> Option<Intent> {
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
            offers: Offers {
                item: &item,
                history: history.map_or(&[], |(_, points)| points),
                rule: self.listed.snapshot.settings.deal_rule(Timestamp::now()),
                checks,
            },
        };
        panel.show(ui, |ui| details.show(ui, &mut self.covers)).inner
    }
}
