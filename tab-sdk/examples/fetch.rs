//! An HTTP request off the drawing thread, with the permission that it needs. Run
//! `cargo add ureq` for it.

use tab_sdk::prelude::*;

#[derive(Part)]
#[export(Tab, title = "Fetch", icon = "globe")]
struct Fetch {
    #[state]
    address: String,
    page: Background<String>,
}

impl Tab for Fetch {
    fn ui(&mut self, ui: &mut egui::Ui) {
        widgets::text_field(ui, "Address", &mut self.address);
        if widgets::primary_button(ui, "download", "Get").clicked() {
            let address = self.address.clone();
            self.page.start(move || Ok(ureq::get(&address).call()?.body_mut().read_to_string()?));
        }
        if self.page.is_running() {
            return widgets::loading_state(ui, "Fetching…");
        }
        match self.page.get() {
            Some(Ok(text)) => {
                egui::ScrollArea::vertical().show(ui, |ui| ui.monospace(text));
            }
            Some(Err(error)) => {
                widgets::notice(ui, Level::Error, &error.to_string());
            }
            None => {}
        }
    }
}

plugin!(id = "fetch", name = "Fetch", permissions = {"network": true}, Fetch);
