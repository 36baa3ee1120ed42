//! The dialog that asks whose Steam wishlist to import.

use tab_sdk::egui::{Key, Modifiers, Ui};
use tab_sdk::prelude::*;

use super::editor::{dialog_buttons, line};
use crate::model::SteamProfile;

#[derive(Default)]
pub struct ProfilePrompt {
    text: String,
    is_refused: bool,
    was_shown: bool,
}

pub enum Closed {
    Chosen(SteamProfile),
    Cancelled,
}

impl ProfilePrompt {
    pub fn show(&mut self, ui: &Ui) -> Option<Closed> {
        let dialog = widgets::dialog(ui, "Import from Steam", 440.0, |ui| {
            ui.label("Paste the address of your Steam profile or wishlist, or your Steam id.");
            let hint = "https://steamcommunity.com/id/…";
            let field = line(ui, "Steam profile", hint, &mut self.text, f32::INFINITY);
            let entered = field.lost_focus()
                && ui.input_mut(|it| it.consume_key(Modifiers::NONE, Key::Enter));
            if entered || (!self.was_shown && !ui.is_sizing_pass()) {
                field.request_focus();
                self.was_shown = true;
            }
            self.is_refused &= !field.changed();
            if self.is_refused {
                let text = "That is no Steam profile. Its address has /id/ or /profiles/ in it.";
                widgets::notice(ui, Level::Error, text);
            }
            ui.weak(
                "Steam is asked for the list and its titles, covers and release dates. \
                 Nothing is added until you have seen the preview.",
            );
            let (confirmed, cancelled) =
                dialog_buttons(ui, "Continue", !self.text.trim().is_empty());
            (confirmed || entered, cancelled)
        });
        let (confirmed, cancelled) = dialog.inner;
        if confirmed {
            match SteamProfile::parse(&self.text)
                .or_else(|| SteamProfile::of_name(self.text.trim()))
            {
                Some(profile) => return Some(Closed::Chosen(profile)),
                None => self.is_refused = true,
            }
            ui.request_repaint();
        }
        (cancelled || dialog.should_close()).then_some(Closed::Cancelled)
    }
}
