//! The Games tab and its section of Settings.
//!
//! Views only draw and push an [`Intent`](intent::Intent); the page carries those out after drawing.

mod align;
mod art;
mod cell;
mod collection;
mod covers;
mod details;
mod dialogs;
mod drop_down;
mod empty;
mod filters;
mod focus;
mod grid;
mod intent;
mod keys;
mod offers;
mod opening;
mod pad;
mod page;
mod plot;
mod settings;
mod status_bar;
mod table;
mod toolbar;
mod view;

pub use settings::GamesSettings;

use crate::parts::Hub;
use opening::Opening;
use page::Page;
use tab_sdk::prelude::*;
use view::View;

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
