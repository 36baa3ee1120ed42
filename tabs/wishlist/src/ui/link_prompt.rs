//! The dialog that asks before opening a link from a price source that may not use the network.

use tab_sdk::egui::{Label, OpenUrl, RichText, ScrollArea, Ui};
use tab_sdk::prelude::*;

use super::controls::{Confirm, dialog_buttons};
use crate::model::parse_web_url;

/// A link that waits for the user's answer.
pub struct LinkPrompt {
    pub source: String,
    pub link: String,
}

impl LinkPrompt {
    /// Opens the link if the user agrees. Returns whether the dialog is still open.
    pub fn show(&self, ui: &Ui) -> bool {
        // Parsing encodes invisible characters, so the link that is shown is the one that opens.
        let Some(url) = parse_web_url(&self.link) else { return false };
        let dialog = widgets::dialog(ui, "Open this link?", 440.0, |ui| {
            ui.label(format!(
                "It comes from {}, which may not be allowed to use the network. \
                 A link can send that plugin's data to any site.",
                self.source
            ));
            ScrollArea::vertical().max_height(160.0).show(ui, |ui| {
                ui.add(Label::new(RichText::new(url.as_str()).monospace()).wrap());
            });
            dialog_buttons(ui, "Open link", Confirm::Enabled)
        });
        if dialog.inner.confirmed {
            ui.open_url(OpenUrl::new_tab(url));
        }
        !(dialog.inner.confirmed || dialog.inner.cancelled || dialog.should_close())
    }
}
