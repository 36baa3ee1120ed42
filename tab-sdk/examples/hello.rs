//! The smallest useful tab.

use tab_sdk::prelude::*;

#[derive(Part)]
#[export(Tab, title = "Hello", icon = "hand", order = 50)]
struct Hello {
    #[state]
    name: String,
}

impl Tab for Hello {
    fn ui(&mut self, ui: &mut egui::Ui) {
        widgets::text_field(ui, "Your name", &mut self.name);
        widgets::heading(ui, &format!("Hello, {}", self.name));
    }
}

plugin!(id = "hello", name = "Hello", Hello);
