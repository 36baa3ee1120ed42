//! The ways into the list and out of it, and the dialogs that lie over the tab.

use std::sync::Arc;
use tab_sdk::egui::{Event as InputEvent, Ui};
use tab_sdk::prelude::*;

use super::WishlistTab;
use crate::export::{Format, export};
use crate::listing::Filter;
use crate::model::SteamProfile;
use crate::store::Store;
use crate::text::counted;
use crate::ui::editor::{self, Editor};
use crate::ui::import_dialog::{self, ImportDialog, Input};
use crate::ui::profile_prompt;

impl WishlistTab {
    pub(super) fn choose_file(&mut self) {
        let dialog = FileDialog::new("Import wishlist")
            .filter("Wishlists", &["csv", "tsv", "json", "txt", "md"])
            .filter("All files", &["*"]);
        let dialogs = self.dialogs.clone();
        if !self.choosing_file.is_running() {
            self.choosing_file.start(move || dialogs.open_file(dialog));
        }
    }

    pub(super) fn export(&mut self, store: &Arc<Store>) {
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
            // A file dialog does not tell which of its filters was chosen.
            let format = if path.extension().is_none() { Format::Csv } else { Format::of(&path)? };
            export(&snapshot, &path, format)?;
            let (games, name) =
                (counted(snapshot.items.len(), "game"), path.file_name().unwrap_or_default());
            Ok(Some(format!("Exported {games} to {}.", name.display())))
        };
        if !self.exporting.is_running() {
            self.exporting.start(job);
        }
    }

    /// Takes in what was dropped, chosen or pasted, and the results of jobs.
    pub(super) fn collect(&mut self, ui: &Ui, store: &Arc<Store>) {
        let dropped = ui.input_mut(|input| std::mem::take(&mut input.raw.dropped_files));
        self.waiting.extend(dropped.iter().rev().map(|file| Input::File(file.path().to_owned())));
        match self.choosing_file.take() {
            Some(Ok(path)) => self.waiting.extend(path.map(Input::File)),
            Some(Err(error)) => self.report(Err(error)),
            None => {}
        }
        for outcome in [self.exporting.take(), self.matching.take()].into_iter().flatten() {
            self.report(outcome);
        }
        if self.import.is_some() || self.editor.is_some() || self.prompt.is_some() {
            return;
        }
        self.take_paste(ui, store);
        if let Some(input) = self.waiting.pop() {
            self.import = Some(ImportDialog::new(input, store.clone(), Arc::clone(&self.steam)));
        }
    }

    /// A profile is imported even from the search field. Other text only where no field takes it.
    fn take_paste(&mut self, ui: &Ui, store: &Store) {
        let is_typing = ui.text_edit_focused();
        let is_ours = |event: &mut InputEvent| matches!(event, InputEvent::Paste(text) if !is_typing || SteamProfile::parse(text).is_some());
        let pasted = ui.input_mut(|input| input.events.extract_if(.., is_ours).last());
        let Some(InputEvent::Paste(text)) = pasted else { return };
        match (SteamProfile::parse(&text), text.trim().lines().count()) {
            (Some(profile), _) => self.waiting.push(Input::Profile(profile)),
            (None, 0) => {}
            (None, 1) => {
                self.editor = Some(Editor::new(None, &store.snapshot()).titled(text.trim()))
            }
            (None, _) => self.waiting.push(Input::Pasted(text)),
        }
    }

    /// Returns whether there was one.
    pub(super) fn show_dialogs(&mut self, ui: &Ui, store: &Store) -> bool {
        if let Some(editor) = &mut self.editor {
            match editor.show(ui, store, &self.steam) {
                None => return true,
                Some(editor::Closed::Saved(id)) => self.show_item(id, store),
                Some(editor::Closed::Profile(profile)) => {
                    self.waiting.push(Input::Profile(profile))
                }
                Some(editor::Closed::Cancelled) => {}
            }
            self.editor = None;
        } else if let Some(prompt) = &mut self.prompt {
            match prompt.show(ui) {
                None => return true,
                Some(profile_prompt::Closed::Chosen(profile)) => {
                    self.waiting.push(Input::Profile(profile))
                }
                Some(profile_prompt::Closed::Cancelled) => {}
            }
            self.prompt = None;
        } else if let Some(import) = &mut self.import {
            match import.show(ui) {
                None => return true,
                Some(import_dialog::Closed::Imported(summary)) => {
                    self.show_only(Filter::All);
                    let mirrored = self.wishlist.mirror_settings();
                    self.report(mirrored.map(|()| Some(format!("Imported: {summary}."))));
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
