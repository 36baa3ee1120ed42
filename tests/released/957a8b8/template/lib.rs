use tab_sdk::prelude::*;

#[derive(Part)]
#[export(Tab, title = "{{title}}", icon = "notebook-pen", order = 100)]
struct Page {
    #[import]
    log: Import<dyn Logger>,
    /// Kept across reloads and restarts.
    #[state]
    clicks: u32,
}

impl Tab for Page {
    fn ui(&mut self, ui: &mut egui::Ui) {
        widgets::heading(ui, "{{title}}");
        if ui.button("Count").clicked() {
            self.clicks += 1;
            self.log.info("counted");
        }
        ui.label(format!("Clicks: {}", self.clicks));
    }
}

// Such as {"read": ["~/Notes"], "network": true}. `tabshell dev` tells you what is missing.
plugin!(name = "{{title}}", permissions = {}, Page);

#[cfg(test)]
mod tests;
