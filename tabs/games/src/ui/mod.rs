//! The Games tab and its section of Settings.
//!
//! Views only draw and push an [`Intent`](page::Intent); the page carries those out after drawing.

mod art;
mod collection;
mod covers;
mod details;
mod dialogs;
mod empty;
mod grid;
mod keys;
mod page;
mod settings;
mod status_bar;
mod table;
mod toolbar;

pub use settings::GamesSettings;

use crate::library::Library;
use crate::parts::Hub;
use page::{Page, View};
use std::sync::Arc;
use tab_sdk::prelude::*;

/// The tab, while its library opens and once it has.
#[derive(Part)]
#[export(Tab, title = "Games", icon = "gamepad-2", order = 10, padded = false)]
pub struct GamesTab {
    #[import]
    hub: Import<Hub>,
    #[import]
    navigation: Import<dyn Navigation>,
    #[import]
    files: Import<dyn FileDialogs>,
    #[state]
    view: View,
    opening: Opening,
    page: Option<Page>,
    /// Kept until there is a page to show it.
    destination: Option<String>,
}

impl Tab for GamesTab {
    fn ui(&mut self, ui: &mut egui::Ui) {
        if self.page.is_none()
            && let Some(library) = self.opening.show(ui, &self.hub)
        {
            self.page = Some(Page::new(
                ui,
                library,
                self.hub.clone(),
                self.navigation.clone(),
                self.files.clone(),
            ));
        }
        if let Some(page) = &mut self.page {
            page.show(ui, &mut self.view, self.destination.take());
        }
    }

    fn navigate(&mut self, location: &str) {
        self.destination = Some(location.into());
    }
}

/// Opens the library off the drawing thread.
#[derive(Default)]
struct Opening {
    library: Background<Arc<Library>>,
    attempt: u32,
}

impl Opening {
    /// The library, or else the loading or the failed state on screen.
    fn show(&mut self, ui: &mut egui::Ui, hub: &Import<Hub>) -> Option<Arc<Library>> {
        let hub = hub.clone();
        match self.library.track(self.attempt, move || hub.live()) {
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
