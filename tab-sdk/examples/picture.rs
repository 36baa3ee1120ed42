//! An image from the project's `assets` folder, which `tabshell pack` puts in the package. Run
//! `cargo add egui_extras --features image` and `cargo add image --features png` for it.

use tab_sdk::prelude::*;

#[derive(Part)]
#[export(Tab, title = "Picture", icon = "image")]
struct Picture {
    file: Background<egui::load::Bytes>,
}

impl Tab for Picture {
    fn ui(&mut self, ui: &mut egui::Ui) {
        egui_extras::install_image_loaders(ui);
        let read = || Ok(std::fs::read(tab_sdk::assets_dir()?.join("logo.png"))?.into());
        match self.file.track((), read) {
            Some(Ok(bytes)) => {
                let image = egui::Image::from_bytes("bytes://logo.png", bytes.clone());
                ui.add(image.max_width(128.0).alt_text("The logo"));
            }
            Some(Err(error)) => {
                widgets::notice(ui, Level::Error, &error.to_string());
            }
            None => widgets::loading_state(ui, "Loading the logo…"),
        }
    }
}

plugin!(id = "picture", name = "Picture", permissions = {}, Picture);
