//! Carries out what the user asks of the tab.

use jiff::Timestamp;
use std::sync::Arc;
use tab_sdk::egui::Ui;
use tab_sdk::prelude::*;

use super::WishlistTab;
use crate::listing::Filter;
use crate::model::{Item, ItemId, Priority, Wish};
use crate::parts::{Location, settings_link};
use crate::steam_list::match_title;
use crate::store::{Backup, Side, Store};
use crate::text::{counted, grouped, quoted};
use crate::ui::editor::Editor;
use crate::ui::profile_prompt::ProfilePrompt;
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
            Intent::ImportFromSteam => self.prompt = Some(ProfilePrompt::default()),
            Intent::FindOnSteam => return Ok(self.find_on_steam(store)),
            Intent::AskSource(id, source) => self.checks.ask(id, source),
            Intent::RestoreBackup => {
                if let Some(backup) = self.listed.lost_list.clone() {
                    return self.restore_backup(&backup);
                }
            }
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

    pub(super) fn report(&mut self, outcome: Result<Option<String>>) {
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
            Location::ImportFromSteam => return Some(Intent::ImportFromSteam),
            Location::Export => return Some(Intent::Export),
        }
        None
    }

    pub(super) fn show_only(&mut self, filter: Filter) {
        self.query.search.clear();
        self.query.filter = filter;
    }

    /// Selects an item, lifting the search and the filter if they hide it.
    pub(super) fn show_item(&mut self, id: ItemId, store: &Store) {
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

    /// One game is matched in the editor, where the user picks; several by their exact titles.
    fn find_on_steam(&mut self, store: &Arc<Store>) -> Option<String> {
        let mut items = self.selection.items();
        if let [item] = items.as_slice() {
            self.editor = Some(Editor::new(Some(item), &self.listed.snapshot).searching());
            return None;
        }
        items.retain(|item| item.wish.steam_appid.is_none() && !item.wish.title.is_empty());
        let (store, steam, games) =
            (store.clone(), Arc::clone(&self.steam), counted(items.len(), "game"));
        let message = format!("Looking for {games} on Steam…");
        if !self.matching.is_running() {
            self.matching.start(move || {
                let mut matched = 0;
                for item in &items {
                    matched += usize::from(match_title(&store, &steam, item)?.is_some());
                }
                Ok(Some(format!("Matched {} of {games} without a Steam id.", grouped(matched))))
            });
        }
        Some(message)
    }

    pub(super) fn restore_backup(&mut self, backup: &Backup) -> Result<Option<String>> {
        let games = backup.restore(&self.wishlist.folder()?)?;
        self.wishlist.retry();
        self.wishlist.mirror_settings()?;
        Ok(Some(format!("Restored {}.", counted(games, "game"))))
    }
}

fn describe(items: &[Arc<Item>]) -> String {
    match items {
        [item] => quoted(&item.wish.name()),
        _ => counted(items.len(), "game"),
    }
}
