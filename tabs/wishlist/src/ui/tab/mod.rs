//! The tab's state and layout.
//!
//! `intents` carries out what the user asks for, `dialogs` handles imports, exports and modal
//! dialogs, and `empty_states` draws the empty and error states.

mod dialogs;
mod empty_states;
mod intents;

use jiff::Timestamp;
use std::path::PathBuf;
use std::sync::Arc;
use tab_sdk::egui::{CentralPanel, Frame, Margin, Panel, Ui};
use tab_sdk::prelude::*;

use super::Intent;
use super::controls::show_drop_hint;
use super::covers::Covers;
use super::details::{self, Details};
use super::editor::Editor;
use super::import_dialog::{ImportDialog, Input};
use super::link_prompt::LinkPrompt;
use super::price_section::PriceSection;
use super::profile_prompt::ProfilePrompt;
use super::row::OptionalContent;
use super::selection::Selection;
use super::table::Table;
use super::toolbar::{Message, StatusBar, Toolbar};
use crate::database::{Backup, Database, PricePoint, Snapshot};
use crate::listing::Query;
use crate::model::{Item, Market};
use crate::ownership::Ownership;
use crate::parts::{Location, OwnedGames, PriceChecks, WishlistStore};
use crate::prices::CheckStatus;
use crate::services::Steam;

/// In a narrower tab, the details go below the table.
const SIDE_BY_SIDE_MIN_WIDTH: f32 = 560.0;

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
    row_inputs: RowInputs,
    selection: Selection,
    history: Background<(i64, Vec<PricePoint>)>,
    /// The items of each removal, oldest first.
    undo: Vec<Vec<Arc<Item>>>,
    message: Option<Message>,
    /// A navigation request that has not been handled yet.
    destination: Option<Location>,
    focus_search: bool,
    choosing_file: Background<Option<PathBuf>>,
    /// The inputs that wait for the import dialog. The last one is opened first.
    queued_imports: Vec<Input>,
    prompt: Option<ProfilePrompt>,
    link_prompt: Option<LinkPrompt>,
    import: Option<ImportDialog>,
    exporting: Background<Option<String>>,
    matching: Background<Option<String>>,
    covers: Covers,
}

/// The inputs from which the rows were last computed, and values derived from them.
#[derive(Default)]
struct RowInputs {
    snapshot: Arc<Snapshot>,
    ownership: Arc<Ownership>,
    query: Query,
    optional: OptionalContent,
    market: Market,
    /// The backup to offer, if this wishlist is new and an earlier one was lost.
    offered_backup: Option<Backup>,
}

impl Tab for WishlistTab {
    fn ui(&mut self, ui: &mut Ui) {
        let database = match self.wishlist.try_get() {
            Ok(database) => database,
            Err(failure) => return self.show_open_error(ui, &failure),
        };
        self.poll_inputs(ui, &database);
        self.refresh_rows(&database);
        // Dialogs come first, so that the key that opens one is not also typed into it.
        let had_dialog = self.show_dialogs(ui, &database);
        let accepts_keys = !had_dialog && !egui::Popup::is_any_open(ui);
        let from_keys = if accepts_keys { Intent::from_keys(ui) } else { None };
        let mut from_navigation = None;
        if !had_dialog && let Some(location) = self.destination.take() {
            from_navigation = self.go_to(location, &database);
        }
        let downloads = || Some(self.steam.cover_downloads(&self.wishlist.folder().ok()?));
        self.covers.begin_frame(self.row_inputs.snapshot.settings.downloads_covers(), downloads);
        let clicked = self.show_page(ui, &database, accepts_keys);
        show_drop_hint(ui);
        self.covers.end_frame(ui);
        if self.row_inputs.optional.prices {
            // The ages of prices are shown to the minute.
            ui.request_repaint_after_secs(60.0);
        }
        if let Some(intent) = clicked.or(from_keys).or(from_navigation) {
            self.perform(intent, ui, &database);
            ui.request_repaint();
        }
    }

    fn navigate(&mut self, location: &str) {
        self.destination = Location::parse(location);
    }
}

impl WishlistTab {
    /// Recomputes the rows if any of their inputs has changed.
    fn refresh_rows(&mut self, database: &Database) {
        let snapshot = database.snapshot();
        let ownership = self.owned.current();
        if Arc::ptr_eq(&snapshot, &self.row_inputs.snapshot)
            && Arc::ptr_eq(&ownership, &self.row_inputs.ownership)
            && self.query == self.row_inputs.query
        {
            return;
        }
        self.selection.set_rows(self.query.apply(&snapshot, &ownership));
        if self.query != self.row_inputs.query {
            self.selection.indices.scroll_to_cursor();
        }
        self.row_inputs = RowInputs {
            optional: OptionalContent::in_snapshot(&snapshot),
            market: snapshot.settings.market(),
            offered_backup: database.backup_to_offer(),
            snapshot,
            ownership,
            query: self.query.clone(),
        };
    }

    fn show_page(
        &mut self,
        ui: &mut Ui,
        database: &Arc<Database>,
        accepts_keys: bool,
    ) -> Option<Intent> {
        let bar = |vertical| Frame::NONE.inner_margin(Margin::symmetric(12, vertical));
        let total = self.row_inputs.snapshot.items.len();
        let status = self.checks.status();
        let mut intents = Vec::new();
        if total > 0 {
            let toolbar = Toolbar {
                query: &mut self.query,
                has_library: self.owned.has_library(),
                focus_search: std::mem::take(&mut self.focus_search),
            };
            let top = Panel::top("toolbar").frame(bar(8)).resizable(false);
            intents.push(top.show(ui, |ui| toolbar.show(ui)).inner);
            self.refresh_rows(database);
        }
        self.read_only_bar(ui, database);
        self.error_bar(ui);
        let checks_are_on = self.row_inputs.snapshot.settings.active_country().is_some();
        if checks_are_on || !status.failures.is_empty() {
            intents.push(self.no_network_bar(ui));
        }
        if total > 0 || self.message.is_some() || !self.undo.is_empty() {
            let status_bar = StatusBar {
                shown: self.selection.rows().len(),
                total,
                message: self.message.as_ref(),
                can_undo: !self.undo.is_empty(),
                status: &status,
                checks_are_on,
                has_network: self.steam.has_network(),
            };
            let bottom = Panel::bottom("status").frame(bar(3)).resizable(false);
            intents.push(bottom.show(ui, |ui| status_bar.show(ui)).inner);
        }
        intents.push(self.show_details(ui, database, checks_are_on.then_some(&status)));
        let center = CentralPanel::no_frame().show(ui, |ui| {
            if self.selection.rows().is_empty() {
                return self.show_empty_state(ui, checks_are_on);
            }
            let table = Table {
                selection: &mut self.selection,
                query: &mut self.query,
                ownership: &self.row_inputs.ownership,
                covers: &mut self.covers,
                optional: self.row_inputs.optional,
                rule: self.row_inputs.snapshot.settings.deal_rule(Timestamp::now()),
                market: self.row_inputs.market,
                status: &status,
                accepts_keys,
            };
            table.show(ui)
        });
        intents.into_iter().flatten().next().or(center.inner)
    }

    /// Shows the details pane. `checks` is `None` while price checks are off.
    fn show_details(
        &mut self,
        ui: &mut Ui,
        database: &Arc<Database>,
        checks: Option<&CheckStatus>,
    ) -> Option<Intent> {
        let item = self.selection.current()?.clone();
        let panel = match ui.available_width() {
            ..SIDE_BY_SIDE_MIN_WIDTH => {
                Panel::bottom("details below").exact_size(ui.available_height() * 0.45)
            }
            width => Panel::right("details").exact_size((width * 0.28).clamp(280.0, 380.0)),
        };
        let panel = panel.frame(Frame::NONE).resizable(false);
        if let count @ 2.. = self.selection.indices.iter().len() {
            return panel.show(ui, |ui| details::show_multiple_selection(ui, count)).inner;
        }
        let history = item.best_quote().and_then(|quote| {
            let database = database.clone();
            let id = item.id;
            let quote = quote.clone();
            let key = (id, self.row_inputs.snapshot.revision);
            let loaded = self.history.track(key, move || Ok((id, database.history(id, &quote)?)));
            loaded?.as_ref().ok().filter(|(loaded_id, _)| *loaded_id == id)
        });
        let owned = self.row_inputs.ownership.find(&item);
        let details = Details {
            item: &item,
            owned,
            price_section: PriceSection {
                item: &item,
                history: history.map_or(&[], |(_, points)| points),
                rule: self.row_inputs.snapshot.settings.deal_rule(Timestamp::now()),
                market: self.row_inputs.market,
                is_owned: owned.is_some(),
                checks,
            },
        };
        panel.show(ui, |ui| details.show(ui, &mut self.covers)).inner
    }
}
