//! Carries out the user's intents.

use jiff::Timestamp;
use std::sync::Arc;
use tab_sdk::egui::Ui;
use tab_sdk::prelude::*;

use super::WishlistTab;
use crate::database::{Backup, Database, Side};
use crate::listing::Filter;
use crate::model::{Item, ItemId, Priority, Wish};
use crate::parts::{Location, access_link, settings_link};
use crate::steam_wishlist::match_title;
use crate::text::{format_count, format_number, quoted};
use crate::ui::editor::Editor;
use crate::ui::link_prompt::LinkPrompt;
use crate::ui::profile_prompt::ProfilePrompt;
use crate::ui::toolbar::Message;
use crate::ui::{Intent, table};

impl WishlistTab {
    pub(super) fn perform(&mut self, intent: Intent, ui: &Ui, database: &Arc<Database>) {
        if matches!(intent, Intent::Remove | Intent::Undo) {
            // The button that had the focus may be gone with the game.
            self.focus_table(ui);
        }
        let outcome = self.try_perform(intent, database);
        self.report(outcome);
    }

    /// Returns a message for the status bar, if there is one.
    fn try_perform(&mut self, intent: Intent, database: &Arc<Database>) -> Result<Option<String>> {
        let snapshot = &self.row_inputs.snapshot;
        match intent {
            Intent::Add => self.editor = Some(Editor::new(None, snapshot)),
            Intent::Edit => {
                let current = self.selection.current();
                self.editor = current.map(|item| Editor::new(Some(item), snapshot));
            }
            Intent::Remove => return self.remove(database),
            Intent::Undo if self.import_undo.removals_before_import == Some(self.undo.len()) => {
                self.import_undo.start(database)
            }
            Intent::UndoImport => self.import_undo.start(database),
            Intent::Undo => return self.undo_removal(database),
            Intent::SetPriority(priority) => self.set_priority(priority, database)?,
            Intent::MoveOneRow(side) => return self.move_one_row(side, database),
            Intent::Move(id, side, anchor) => {
                database.write(|it| it.move_beside(id, side, anchor))?
            }
            Intent::Import => self.choose_file(),
            Intent::ImportFromSteam => self.prompt = Some(ProfilePrompt::default()),
            Intent::FindOnSteam => return Ok(self.find_on_steam(database)),
            Intent::LookUpPrice(id, source) => self.checks.request_lookup(id, source),
            Intent::RestoreBackup => {
                if let Some(backup) = self.row_inputs.offered_backup.clone() {
                    return self.restore_backup(&backup);
                }
            }
            Intent::Export => self.export(database),
            Intent::Search => self.focus_search = true,
            Intent::ShowAll => self.show_only(Filter::All),
            Intent::CheckPrices => self.checks.check_now(),
            Intent::OpenSettings => {
                let link = settings_link();
                self.navigation.open(&link.tab, link.location)?;
            }
            Intent::OpenAccess => {
                let link = access_link();
                self.navigation.open(&link.tab, link.location)?;
            }
            Intent::ConfirmLink { source, link } => {
                self.link_prompt = Some(LinkPrompt { source, link })
            }
            Intent::OpenInLibrary(game) => self.navigation.open("games", Some(game))?,
        }
        Ok(None)
    }

    /// Shows the result of an action: a message, an error or nothing.
    pub(super) fn report(&mut self, outcome: Result<Option<String>>) {
        self.message = match outcome {
            Ok(text) => text.map(Message::Info),
            Err(error) => Some(Message::Error(error.to_string())),
        };
    }

    /// Navigates to `location`. If that needs a dialog, returns the intent that opens it.
    pub(super) fn go_to(&mut self, location: Location, database: &Database) -> Option<Intent> {
        match location {
            Location::Item(id) => self.show_item(id, database),
            Location::All => self.show_only(Filter::All),
            Location::Deals => self.show_only(Filter::Deals),
            Location::Add => return Some(Intent::Add),
            Location::Import => return Some(Intent::Import),
            Location::ImportFromSteam => return Some(Intent::ImportFromSteam),
            Location::Export => return Some(Intent::Export),
        }
        None
    }

    pub(super) fn show_only(&mut self, filter: Filter) {
        self.query.search.clear();
        self.query.filter = filter;
    }

    /// Selects an item. Clears the search and the filter if they hide it.
    pub(super) fn show_item(&mut self, id: ItemId, database: &Database) {
        self.refresh_rows(database);
        if self.selection.index_of(id).is_none() {
            self.show_only(Filter::All);
            self.refresh_rows(database);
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

    fn remove(&mut self, database: &Database) -> Result<Option<String>> {
        let items = self.selection.items();
        let Some(place) = items.first().and_then(|it| self.selection.index_of(it.id)) else {
            return Ok(None);
        };
        database.write(|transaction| transaction.remove(&items, Timestamp::now()))?;
        self.refresh_rows(database);
        self.selection.select(place);
        let message = format!("Removed {}.", describe(&items));
        self.undo.push(items);
        Ok(Some(message))
    }

    fn undo_removal(&mut self, database: &Database) -> Result<Option<String>> {
        let Some(items) = self.undo.last() else {
            return Ok(None);
        };
        let restored = database.write(|transaction| transaction.restore(items))?;
        let message = match items.len() - restored.len() {
            0 => format!("Restored {}.", describe(items)),
            again => {
                format!("Restored all but {} that you added again.", format_count(again, "game"))
            }
        };
        self.undo.pop();
        if let Some(first) = restored.first() {
            self.show_item(*first, database);
        }
        Ok(Some(message))
    }

    fn set_priority(&self, priority: Priority, database: &Database) -> Result<()> {
        Ok(database.write(|transaction| {
            self.selection.items().iter().try_for_each(|item| {
                let wish = transaction.item(item.id)?.wish.clone();
                transaction.replace(item.id, &Wish { priority, ..wish })
            })
        })?)
    }

    fn move_one_row(&mut self, side: Side, database: &Database) -> Result<Option<String>> {
        if !self.query.is_manual() {
            return Ok(Some("To move games, first sort by #, your own order.".to_owned()));
        }
        let rows = self.selection.rows();
        let step = if side == Side::Before { -1 } else { 1 };
        let pair = self.selection.indices.cursor().and_then(|index| {
            Some((rows[index].id, rows.get(index.checked_add_signed(step)?)?.id))
        });
        if let Some((id, neighbour)) = pair {
            database.write(|transaction| transaction.move_beside(id, side, neighbour))?;
            self.show_item(id, database);
        }
        Ok(None)
    }

    /// For one selected game, opens the editor with Steam's suggestions. For several, matches their
    /// exact titles in the background.
    fn find_on_steam(&mut self, database: &Arc<Database>) -> Option<String> {
        let mut items = self.selection.items();
        if let [item] = items.as_slice() {
            self.editor = Some(Editor::new(Some(item), &self.row_inputs.snapshot).searching());
            return None;
        }
        items.retain(|item| item.wish.steam_appid.is_none() && !item.wish.title.is_empty());
        let database = database.clone();
        let steam = Arc::clone(&self.steam);
        let games = format_count(items.len(), "game");
        let message = format!("Looking for {games} on Steam…");
        if !self.matching.is_running() {
            self.matching.start(move || {
                let mut matched = 0;
                for item in &items {
                    matched += usize::from(match_title(&database, &steam, item)?.is_some());
                }
                Ok(Some(format!(
                    "Matched {} of {games} without a Steam id.",
                    format_number(matched)
                )))
            });
        }
        Some(message)
    }

    pub(super) fn restore_backup(&mut self, backup: &Backup) -> Result<Option<String>> {
        let games = backup.restore(&self.wishlist.folder()?)?;
        self.wishlist.retry();
        self.wishlist.sync_background_flag()?;
        Ok(Some(format!("Restored {}.", format_count(games, "game"))))
    }
}

fn describe(items: &[Arc<Item>]) -> String {
    match items {
        [item] => quoted(&item.wish.name()),
        _ => format_count(items.len(), "game"),
    }
}
