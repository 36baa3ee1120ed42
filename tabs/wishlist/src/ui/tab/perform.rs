//! Carries out what the user asks of the tab.

use jiff::Timestamp;
use std::sync::Arc;
use tab_sdk::egui::Ui;
use tab_sdk::prelude::*;

use super::WishlistTab;
use crate::export::{Format, export};
use crate::listing::Filter;
use crate::model::{Item, ItemId, Priority, Wish};
use crate::parts::{Location, settings_link};
use crate::store::{Side, Store};
use crate::text::{counted, quoted};
use crate::ui::editor::{self, Editor};
use crate::ui::import_dialog::{self, ImportDialog};
use crate::ui::toolbar::Message;
use crate::ui::{Intent, table};

impl WishlistTab {
    pub(super) fn perform(&mut self, intent: Intent, ui: &Ui, store: &Arc<Store>) {
        if matches!(intent, Intent::Remove | Intent::Undo) {
            // The button that had the focus may be gone with the game.
            self.focus_table(ui);
        }
        let outcome = self.attempt(intent, store);
        self.report(outcome);
    }

    /// Returns what to tell the user, if anything.
    fn attempt(&mut self, intent: Intent, store: &Arc<Store>) -> Result<Option<String>> {
        let snapshot = &self.listed.snapshot;
        match intent {
            Intent::Add => self.editor = Some(Editor::new(None, snapshot)),
            Intent::Edit => {
                let current = self.selection.current();
                self.editor = current.map(|item| Editor::new(Some(item), snapshot));
            }
            Intent::Remove => return self.remove(store),
            Intent::Undo => return self.restore(store),
            Intent::Prioritise(priority) => self.prioritise(priority, store)?,
            Intent::Nudge(side) => return self.nudge(side, store),
            Intent::Move(id, side, anchor) => store.write(|it| it.move_beside(id, side, anchor))?,
            Intent::Import => self.choose_file(),
            Intent::Export => self.export(store),
            Intent::Search => self.focus_search = true,
            Intent::ShowAll => self.show_only(Filter::All),
            Intent::CheckPrices => self.checks.check_now(),
            Intent::OpenSettings => {
                let link = settings_link();
                self.navigation.open(&link.tab, link.location)?;
            }
            Intent::OpenInLibrary(game) => self.navigation.open("games", Some(game))?,
        }
        Ok(None)
    }

    fn report(&mut self, outcome: Result<Option<String>>) {
        let is_error = outcome.is_err();
        let text = outcome.unwrap_or_else(|error| Some(error.to_string()));
        self.message = text.map(|text| Message { text, is_error });
    }

    pub(super) fn go_to(&mut self, location: Location, store: &Store) -> Option<Intent> {
        match location {
            Location::Item(id) => self.show_item(id, store),
            Location::All => self.show_only(Filter::All),
            Location::Deals => self.show_only(Filter::Deals),
            Location::Add => return Some(Intent::Add),
            Location::Import => return Some(Intent::Import),
            Location::Export => return Some(Intent::Export),
        }
        None
    }

    fn show_only(&mut self, filter: Filter) {
        self.query.search.clear();
        self.query.filter = filter;
    }

    /// Selects an item, lifting the search and the filter if they hide it.
    fn show_item(&mut self, id: ItemId, store: &Store) {
        self.relist(store);
        if self.selection.index_of(id).is_none() {
            self.show_only(Filter::All);
            self.relist(store);
        }
        if let Some(index) = self.selection.index_of(id) {
            self.selection.select(index);
        }
    }

    fn focus_table(&self, ui: &Ui) {
        if self.selection.current().is_some() {
            ui.memory_mut(|memory| memory.request_focus(table::focus_id()));
        }
    }

    fn remove(&mut self, store: &Store) -> Result<Option<String>> {
        let items = self.selection.items();
        let Some(place) = items.first().and_then(|it| self.selection.index_of(it.id)) else {
            return Ok(None);
        };
        store.write(|edit| edit.remove(&items, Timestamp::now()))?;
        self.relist(store);
        self.selection.select(place);
        let message = format!("Removed {}.", describe(&items));
        self.undo.push(items);
        Ok(Some(message))
    }

    fn restore(&mut self, store: &Store) -> Result<Option<String>> {
        let Some(items) = self.undo.last() else {
            return Ok(None);
        };
        let restored = store.write(|edit| edit.restore(items))?;
        let message = match items.len() - restored.len() {
            0 => format!("Restored {}.", describe(items)),
            again => format!("Restored all but {} that you added again.", counted(again, "game")),
        };
        self.undo.pop();
        if let Some(first) = restored.first() {
            self.show_item(*first, store);
        }
        Ok(Some(message))
    }

    fn prioritise(&self, priority: Priority, store: &Store) -> Result<()> {
        Ok(store.write(|edit| {
            self.selection.items().iter().try_for_each(|item| {
                let wish = edit.item(item.id)?.wish.clone();
                edit.replace(item.id, &Wish { priority, ..wish })
            })
        })?)
    }

    fn nudge(&mut self, side: Side, store: &Store) -> Result<Option<String>> {
        if !self.query.is_manual() {
            return Ok(Some("To move games, first sort by #, your own order.".to_owned()));
        }
        let (rows, step) = (self.selection.rows(), if side == Side::Before { -1 } else { 1 });
        let pair = self.selection.cursor().and_then(|index| {
            Some((rows[index].id, rows.get(index.checked_add_signed(step)?)?.id))
        });
        if let Some((id, neighbour)) = pair {
            store.write(|edit| edit.move_beside(id, side, neighbour))?;
            self.show_item(id, store);
        }
        Ok(None)
    }

    fn choose_file(&mut self) {
        let dialog = FileDialog::new("Import wishlist")
            .filter("Wishlists", &["csv", "tsv", "json", "txt", "md"])
            .filter("All files", &["*"]);
        let dialogs = self.dialogs.clone();
        if !self.choosing_file.is_running() {
            self.choosing_file.start(move || dialogs.open_file(dialog));
        }
    }

    fn export(&mut self, store: &Arc<Store>) {
        let dialog = FileDialog::new("Export wishlist")
            .filter("CSV, for spreadsheets", &["csv"])
            .filter("JSON", &["json"])
            .file_name("wishlist.csv");
        let (dialogs, store) = (self.dialogs.clone(), store.clone());
        let job = move || {
            let Some(path) = dialogs.save_file(dialog)? else {
                return Ok(None);
            };
            let snapshot = store.snapshot();
            export(&snapshot, &path, Format::of(&path)?)?;
            let games = counted(snapshot.items.len(), "game");
            Ok(Some(format!("Exported {games} to {}.", path.display())))
        };
        if !self.exporting.is_running() {
            self.exporting.start(job);
        }
    }

    /// Takes in dropped and chosen files, and the result of an export.
    pub(super) fn collect_files(&mut self, ui: &Ui, store: &Arc<Store>) {
        let dropped = ui.input_mut(|input| std::mem::take(&mut input.raw.dropped_files));
        (self.waiting_files).extend(dropped.iter().rev().map(|file| file.path().to_owned()));
        match self.choosing_file.take() {
            Some(Ok(path)) => self.waiting_files.extend(path),
            Some(Err(error)) => self.report(Err(error)),
            None => {}
        }
        if let Some(outcome) = self.exporting.take() {
            self.report(outcome);
        }
        if self.import.is_none() && self.editor.is_none() {
            let next = self.waiting_files.pop();
            self.import = next.map(|path| ImportDialog::new(path, store.clone()));
        }
    }

    /// Returns whether there was one.
    pub(super) fn show_dialogs(&mut self, ui: &Ui, store: &Store) -> bool {
        if let Some(editor) = &mut self.editor {
            match editor.show(ui, store) {
                None => return true,
                Some(editor::Closed::Saved(id)) => self.show_item(id, store),
                Some(editor::Closed::Cancelled) => {}
            }
            self.editor = None;
        } else if let Some(import) = &mut self.import {
            match import.show(ui) {
                None => return true,
                Some(import_dialog::Closed::Imported(summary)) => {
                    self.show_only(Filter::All);
                    self.report(Ok(Some(format!("Imported: {summary}."))));
                }
                Some(import_dialog::Closed::ChooseAnother) => self.choose_file(),
                Some(import_dialog::Closed::Cancelled) => {}
            }
            self.import = None;
        } else {
            return false;
        }
        ui.request_repaint();
        true
    }
}

fn describe(items: &[Arc<Item>]) -> String {
    match items {
        [item] => quoted(&item.wish.name()),
        _ => counted(items.len(), "game"),
    }
}
