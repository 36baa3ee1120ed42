//! A panel that counts the words of its host's document.

#[path = "../editor/contracts.rs"]
mod contracts;

use contracts::Document;
use tab_sdk::prelude::*;

#[derive(Part)]
#[export(Tab, title = "Word count", icon = "whole-word")]
struct Panel {
    #[import]
    document: Import<dyn Document>,
    words: Background<usize>,
}

impl Tab for Panel {
    fn ui(&mut self, ui: &mut egui::Ui) {
        widgets::heading(ui, "Word count");
        let document = self.document.clone();
        let count = move || Ok(document.text()?.split_whitespace().count());
        match self.words.track(self.document.changed().count(), count) {
            None => ui.spinner(),
            Some(Ok(words)) => ui.label(format!("Words: {words}")),
            Some(Err(error)) => widgets::notice(ui, Level::Error, &error.to_string()),
        };
    }
}

plugin!(id = "word-count", name = "Word count", permissions = {}, Panel);
