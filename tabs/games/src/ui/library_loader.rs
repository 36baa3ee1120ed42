//! Opens the library for the tab and its settings, and shows the loading and error states.

use crate::covers::CoverFetcher;
use crate::library::Library;
use crate::parts::Hub;
use std::sync::Arc;
use tab_kit::database::Backup;
use tab_sdk::prelude::*;

/// Opens the library off the drawing thread.
#[derive(Default)]
pub struct LibraryLoader {
    library: Background<(Arc<Library>, CoverFetcher)>,
    backup: Background<Option<Backup>>,
    attempt: u32,
}

impl LibraryLoader {
    /// Returns the library and the cover fetcher once they are ready. Until then, it draws the
    /// loading or error state.
    pub fn show(
        &mut self,
        ui: &mut egui::Ui,
        hub: &Import<Hub>,
    ) -> Option<(Arc<Library>, CoverFetcher)> {
        let opener = hub.clone();
        let open = move || Ok((opener.library_with_auto_scan()?, opener.fetcher()?));
        match self.library.track(self.attempt, open).cloned() {
            Some(Ok(opened)) => return Some(opened),
            Some(Err(error)) => self.show_error(ui, &error, hub),
            None => widgets::loading_state(ui, "Opening your library"),
        }
        None
    }

    fn show_error(&mut self, ui: &mut egui::Ui, error: &Error, hub: &Import<Hub>) {
        let finder = hub.clone();
        let backup = self.backup.track(self.attempt, move || finder.backup_to_restore());
        let can_restore = matches!(backup, Some(Ok(Some(_))));
        widgets::error_state(ui, "Your games cannot be shown", &error.to_string(), |ui| {
            if widgets::primary_button(ui, "refresh-cw", "Try again").clicked() {
                self.attempt += 1;
                ui.request_repaint();
            }
            if can_restore && widgets::button(ui, "archive-restore", "Restore the backup").clicked()
            {
                if let Err(error) = restore(hub) {
                    hub.notify_error("The backup was not restored", &error);
                }
                self.attempt += 1;
                ui.request_repaint();
            }
        });
    }
}

/// Looks for the backup again, because the user may have repaired the file in the meantime.
fn restore(hub: &Hub) -> Result<()> {
    if let Some(backup) = hub.backup_to_restore()? {
        backup.replace_database()?;
    }
    Ok(())
}
