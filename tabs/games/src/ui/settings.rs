//! The Games section of the Settings page: extra folders, and fetching covers.

use super::library_loader::LibraryLoader;
use crate::covers::CoverFetcher;
use crate::library::Library;
use crate::parts::Hub;
use egui::{Label, Ui};
use std::path::PathBuf;
use std::sync::Arc;
use tab_sdk::prelude::*;

/// The Games section of Settings.
#[derive(Part)]
#[export(Tab, name = "settings", title = "Games", icon = "gamepad-2", order = 10)]
pub struct GamesSettings {
    #[import]
    hub: Import<Hub>,
    #[import]
    files: Import<dyn FileDialogs>,
    library_loader: LibraryLoader,
    typed: String,
    picker: Background<Option<PathBuf>>,
    error: Option<String>,
}

impl Tab for GamesSettings {
    fn ui(&mut self, ui: &mut Ui) {
        let Some((library, fetcher)) = self.library_loader.show(ui, &self.hub) else {
            return;
        };
        match self.picker.take() {
            Some(Ok(Some(path))) => self.add(&library, &path.to_string_lossy()),
            Some(Err(error)) => self.error = Some(error.to_string()),
            _ => {}
        }
        egui::ScrollArea::vertical().show(ui, |ui| {
            ui.set_max_width(ui.available_width().min(620.0));
            widgets::heading(ui, "Games");
            widgets::section(ui, "Extra folders");
            ui.weak(
                "These are scanned besides the usual places. Name a folder of games, \
                    a Steam library, or the data folder of another launcher.",
            );
            self.folders(ui, &library);
            self.new_folder(ui, &library);
            if let Some(error) = &self.error {
                widgets::notice(ui, Level::Error, error);
            }
            self.covers(ui, &fetcher);
        });
    }
}

impl GamesSettings {
    fn covers(&mut self, ui: &mut Ui, fetcher: &CoverFetcher) {
        widgets::section(ui, "Covers");
        let mut settings = fetcher.settings();
        ui.checkbox(&mut settings.is_on, "Fetch missing covers");
        ui.weak(
            "When a game without a cover comes into view, its image is fetched from Steam, from \
                libretro, or from the link that its launcher stores. That server learns your address \
                and the game.",
        );
        ui.add_enabled_ui(settings.is_on, |ui| {
            ui.checkbox(&mut settings.searches_titles, "Also search Steam for covers by title")
        });
        ui.weak(
            "While both are on, the title of each game that still has no cover is sent to Steam \
                (Valve), even if you added the game by hand. So is what you search for in Change cover.",
        );
        if settings != fetcher.settings() {
            self.error = self.hub.set_fetching(settings).err().map(|error| error.to_string());
        }
        if let Some(cause) = fetcher.last_error() {
            let text = format!("A cover could not be fetched. {cause}");
            widgets::notice(ui, Level::Warning, &text);
        }
    }

    fn folders(&mut self, ui: &mut Ui, library: &Library) {
        for folder in &library.snapshot().folders {
            let name = crate::formatting::path(folder);
            ui.horizontal(|ui| {
                widgets::show_icon(ui, "folder", Colors::of(ui).text_subdued);
                ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                    if widgets::icon_button(ui, "x", &format!("Stop scanning {name}")).clicked() {
                        self.rescan_after(library.remove_folder(folder));
                    }
                    ui.with_layout(egui::Layout::left_to_right(egui::Align::Center), |ui| {
                        ui.add(Label::new(&name).truncate())
                    });
                });
            });
        }
    }

    fn new_folder(&mut self, ui: &mut Ui, library: &Arc<Library>) {
        ui.horizontal(|ui| {
            let size =
                egui::vec2((ui.available_width() - 210.0).max(80.0), ui.spacing().interact_size.y);
            let field = ui
                .allocate_ui(size, |ui| {
                    widgets::text_field(ui, "Path of a folder", &mut self.typed)
                })
                .inner;
            let entered =
                field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
            let has_text = !self.typed.trim().is_empty();
            if ui
                .add_enabled_ui(has_text, |ui| widgets::button(ui, "plus", "Add folder"))
                .inner
                .clicked()
                || entered && has_text
            {
                self.add(library, &self.typed.clone());
            }
            if widgets::button(ui, "folder-open", "Browse").clicked() && !self.picker.is_running() {
                let files = self.files.clone();
                self.picker
                    .start(move || files.pick_folder(FileDialog::new("Choose a folder to scan")));
            }
        });
    }

    fn add(&mut self, library: &Library, path: &str) {
        self.rescan_after(library.add_folder(path));
        if self.error.is_none() {
            self.typed.clear();
        }
    }

    fn rescan_after(&mut self, change: crate::error::Result<()>) {
        self.error = change.err().map(|error| error.to_string());
        if self.error.is_none() {
            self.hub.scan_in_background();
        }
    }
}
