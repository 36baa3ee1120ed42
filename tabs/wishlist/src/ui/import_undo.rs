//! Offers to undo the latest import, and does it in the background.

use jiff::Timestamp;
use std::sync::Arc;
use tab_sdk::egui::Ui;
use tab_sdk::prelude::*;

use super::Intent;
use crate::database::{Database, PastImport, UndoneImport};
use crate::text::{format_age, quoted};

/// The state of the tab's "Undo import".
#[derive(Default)]
pub struct ImportUndo {
    latest: Background<Option<PastImport>>,
    undoing: Background<UndoneImport>,
    /// Set by an import in this tab: how many removals could be undone at that time. The Undo key
    /// takes back the import once it is the latest action, and never one of an earlier day.
    pub removals_before_import: Option<usize>,
}

impl ImportUndo {
    /// The import that can be undone now.
    pub fn available(&mut self, database: &Arc<Database>) -> Option<PastImport> {
        let revision = database.snapshot().revision;
        let database = database.clone();
        let latest =
            self.latest.track(revision, move || Ok(database.last_import(Timestamp::now())?));
        let import = latest?.as_ref().ok()?.clone();
        if self.undoing.is_running() { None } else { import }
    }

    pub fn start(&mut self, database: &Arc<Database>) {
        let Some(import) = self.available(database) else { return };
        self.removals_before_import = None;
        let database = database.clone();
        self.undoing.start(move || {
            Ok(database.write(|transaction| transaction.undo_import(&import, Timestamp::now()))?)
        });
    }

    pub fn take_result(&mut self) -> Option<Result<UndoneImport>> {
        self.undoing.take()
    }
}

/// The status bar's button.
pub fn undo_import_button(ui: &mut Ui, import: &PastImport) -> Option<Intent> {
    let hint = format!(
        "Takes back the import of {} ({}). What you have edited since stays.",
        quoted(&import.name),
        format_age(import.time, Timestamp::now())
    );
    let button = widgets::button(ui, "undo-2", "Undo import").on_hover_text(hint);
    button.clicked().then_some(Intent::UndoImport)
}
