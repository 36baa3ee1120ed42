//! The Games tab and its section of Settings.
//!
//! [`GamesTab`] opens the library and then shows a `page`, which lays out the `toolbar`, the
//! `game_list`, the `details` or `selection_pane`, the `status_bar` and the `dialogs`. These views
//! push an [`Intent`](intent::Intent) for each request, and the page performs them after drawing.

mod align;
mod cell;
mod completion;
mod cover_art;
mod cover_cache;
mod details;
mod dialogs;
mod drop_down;
mod empty_state;
mod filters;
mod focus;
mod game_actions;
mod game_list;
mod gamepad_input;
mod grid;
mod intent;
mod keys;
mod library_loader;
mod organise;
mod page;
mod play_badge;
mod plot;
mod saved_filters;
mod selection_pane;
mod settings;
mod status_bar;
mod table;
mod toolbar;
mod undo_history;
mod view_state;

pub use settings::GamesSettings;

use crate::parts::Hub;
use library_loader::LibraryLoader;
use page::Page;
use tab_sdk::prelude::*;
use view_state::ViewState;

/// The Games tab. It shows a loading state until the library is open, and then the page.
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
    view: ViewState,
    library_loader: LibraryLoader,
    page: Option<Page>,
    /// A location that was navigated to. It is kept until there is a page to show it.
    destination: Option<String>,
}

impl Tab for GamesTab {
    fn ui(&mut self, ui: &mut egui::Ui) {
        if self.page.is_none()
            && let Some((library, fetcher)) = self.library_loader.show(ui, &self.hub)
        {
            self.page = Some(Page::new(
                ui,
                library,
                fetcher,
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
