//! The dialog that asks whose Steam wishlist to import.

use tab_sdk::egui::{Key, Modifiers, Ui};
use tab_sdk::prelude::*;

use super::controls::{Confirm, dialog_buttons, text_field};
use crate::model::SteamProfile;

/// The state of the dialog.
#[derive(Default)]
pub struct ProfilePrompt {
    text: String,
    is_invalid: bool,
    was_shown: bool,
}

/// How the prompt was closed.
pub enum Closed {
    Chosen(SteamProfile),
    Cancelled,
}

impl ProfilePrompt {
    pub fn show(&mut self, ui: &Ui) -> Option<Closed> {
        let dialog = widgets::dialog(ui, "Import from Steam", 440.0, |ui| {
            ui.label("Paste the address of your Steam profile or wishlist, or your Steam id.");
            let hint = "https://steamcommunity.com/id/…";
            let field = text_field(ui, "Steam profile", hint, &mut self.text, f32::INFINITY);
            let entered = field.lost_focus()
                && ui.input_mut(|it| it.consume_key(Modifiers::NONE, Key::Enter));
            if entered || (!self.was_shown && !ui.is_sizing_pass()) {
                field.request_focus();
                self.was_shown = true;
            }
            self.is_invalid &= !field.changed();
            if self.is_invalid {
                let text = "That is no Steam profile. Its address has /id/ or /profiles/ in it.";
                widgets::notice(ui, Level::Error, text);
            }
            ui.weak(
                "Steam is asked for the list and its titles, covers and release dates. \
                 Nothing is added until you have seen the preview.",
            );
            let buttons =
                dialog_buttons(ui, "Continue", Confirm::enabled_if(!self.text.trim().is_empty()));
            (buttons.confirmed || entered, buttons.cancelled)
        });
        let (confirmed, cancelled) = dialog.inner;
        if confirmed {
            match SteamProfile::parse(&self.text)
                .or_else(|| SteamProfile::from_name(self.text.trim()))
            {
                Some(profile) => return Some(Closed::Chosen(profile)),
                None => self.is_invalid = true,
            }
            ui.request_repaint();
        }
        (cancelled || dialog.should_close()).then_some(Closed::Cancelled)
    }
}
