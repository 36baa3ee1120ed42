//! Opens the library for the tab and its settings, and shows the loading and error states.

use crate::library::Library;
use crate::parts::Hub;
use std::sync::Arc;
use tab_sdk::prelude::*;

/// Opens the library off the drawing thread.
#[derive(Default)]
pub struct LibraryLoader {
    library: Background<Arc<Library>>,
    attempt: u32,
}

impl LibraryLoader {
    /// Returns the library once it is open. Until then, it draws the loading or error state.
    pub fn show(&mut self, ui: &mut egui::Ui, hub: &Import<Hub>) -> Option<Arc<Library>> {
        let hub = hub.clone();
        match self
            .library
            .track(self.attempt, move || hub.fetcher().and_then(|_| hub.library_with_auto_scan()))
        {
            Some(Ok(library)) => return Some(library.clone()),
            Some(Err(error)) => {
                widgets::error_state(ui, "Your games cannot be shown", &error.to_string(), |ui| {
                    if widgets::primary_button(ui, "refresh-cw", "Try again").clicked() {
                        self.attempt += 1;
                        ui.request_repaint();
                    }
                })
            }
            None => widgets::loading_state(ui, "Opening your library"),
        }
        None
    }
}
