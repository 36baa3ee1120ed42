//! Starts imports and exports, and shows the tab's modal dialogs.

use std::sync::Arc;
use tab_sdk::egui::{Event as InputEvent, Ui};
use tab_sdk::prelude::*;

use super::WishlistTab;
use crate::database::{Database, UndoneImport};
use crate::export::{Format, export};
use crate::listing::Filter;
use crate::model::SteamProfile;
use crate::text::format_count;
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

    pub(super) fn export(&mut self, database: &Arc<Database>) {
        let dialog = FileDialog::new("Export wishlist")
            .filter("CSV, for spreadsheets", &["csv"])
            .filter("JSON", &["json"])
            .file_name("wishlist.csv");
        let dialogs = self.dialogs.clone();
        let database = database.clone();
        let job = move || {
            let Some(path) = dialogs.save_file(dialog)? else {
                return Ok(None);
            };
            let snapshot = database.snapshot();
            // A file dialog does not tell which of its filters was chosen.
            let format = if path.extension().is_none() {
                Format::Csv
            } else {
                Format::from_extension(&path)?
            };
            export(&snapshot, &path, format)?;
            let games = format_count(snapshot.items.len(), "game");
            let name = path.file_name().unwrap_or_default();
            Ok(Some(format!("Exported {games} to {}.", name.display())))
        };
        if !self.exporting.is_running() {
            self.exporting.start(job);
        }
    }

    /// Handles dropped, chosen and pasted input, and the results of background jobs.
    pub(super) fn poll_inputs(&mut self, ui: &Ui, database: &Arc<Database>) {
        let dropped = ui.input_mut(|input| std::mem::take(&mut input.raw.dropped_files));
        self.queued_imports
            .extend(dropped.iter().rev().map(|file| Input::File(file.path().to_owned())));
        match self.choosing_file.take() {
            Some(Ok(path)) => self.queued_imports.extend(path.map(Input::File)),
            Some(Err(error)) => self.report(Err(error)),
            None => {}
        }
        for outcome in [self.exporting.take(), self.matching.take()].into_iter().flatten() {
            self.report(outcome);
        }
        if let Some(undone) = self.import_undo.take_result() {
            let message = undone.and_then(|undone| self.finish_undoing_import(undone));
            self.report(message.map(Some));
        }
        if self.import.is_some() || self.editor.is_some() || self.prompt.is_some() {
            return;
        }
        self.take_paste(ui, database);
        if let Some(input) = self.queued_imports.pop() {
            self.import = Some(ImportDialog::new(input, database.clone(), Arc::clone(&self.steam)));
        }
    }

    /// Lets Undo bring back the games that were removed, in case that was a slip.
    fn finish_undoing_import(&mut self, undone: UndoneImport) -> Result<String> {
        let message = undone.to_string();
        if !undone.removed.is_empty() {
            self.undo.push(undone.removed);
        }
        self.wishlist.sync_background_flag()?;
        Ok(message)
    }

    /// Handles a paste. A Steam profile is imported even if a text field has the focus. Other text
    /// is used only if no field has it.
    fn take_paste(&mut self, ui: &Ui, database: &Database) {
        let is_typing = ui.text_edit_focused();
        let is_ours = |event: &mut InputEvent| match event {
            InputEvent::Paste(text) => !is_typing || SteamProfile::parse(text).is_some(),
            _ => false,
        };
        let pasted = ui.input_mut(|input| input.events.extract_if(.., is_ours).last());
        let Some(InputEvent::Paste(text)) = pasted else { return };
        match (SteamProfile::parse(&text), text.trim().lines().count()) {
            (Some(profile), _) => self.queued_imports.push(Input::Profile(profile)),
            (None, 0) => {}
            (None, 1) => {
                self.editor = Some(Editor::new(None, &database.snapshot()).titled(text.trim()))
            }
            (None, _) => self.queued_imports.push(Input::Pasted(text)),
        }
    }

    /// Shows the open dialog. Returns whether one was open.
    pub(super) fn show_dialogs(&mut self, ui: &Ui, database: &Database) -> bool {
        if let Some(editor) = &mut self.editor {
            match editor.show(ui, database, &self.steam) {
                None => return true,
                Some(editor::Closed::Saved(id)) => self.show_item(id, database),
                Some(editor::Closed::Profile(profile)) => {
                    self.queued_imports.push(Input::Profile(profile))
                }
                Some(editor::Closed::Cancelled) => {}
            }
            self.editor = None;
        } else if let Some(prompt) = &mut self.prompt {
            match prompt.show(ui) {
                None => return true,
                Some(profile_prompt::Closed::Chosen(profile)) => {
                    self.queued_imports.push(Input::Profile(profile))
                }
                Some(profile_prompt::Closed::Cancelled) => {}
            }
            self.prompt = None;
        } else if let Some(import) = &mut self.import {
            match import.show(ui) {
                None => return true,
                Some(import_dialog::Closed::Imported(summary)) => {
                    self.show_only(Filter::All);
                    if summary.added + summary.updated > 0 {
                        self.import_undo.removals_before_import = Some(self.undo.len());
                    }
                    let mirrored = self.wishlist.sync_background_flag();
                    self.report(mirrored.map(|()| Some(format!("Imported: {summary}."))));
                }
                Some(import_dialog::Closed::ChooseAnother) => self.choose_file(),
                Some(import_dialog::Closed::Cancelled) => {}
            }
            self.import = None;
        } else if let Some(link_prompt) = &self.link_prompt {
            if link_prompt.show(ui) {
                return true;
            }
            self.link_prompt = None;
        } else {
            return false;
        }
        ui.request_repaint();
        true
    }
}
