//! What can be done to a game, and its context menu.

use super::intent::Intent;
use super::keys;
use crate::library::{Entry, Status};
use egui::{Button, KeyboardShortcut, Ui};
use tab_sdk::prelude::*;

/// Something that can be done to a game.
pub struct Offer {
    pub icon: &'static str,
    pub text: &'static str,
    shortcut: KeyboardShortcut,
    pub intent: Intent,
}

pub fn offers(game: &Entry) -> Vec<Offer> {
    let offer = |icon, text, shortcut, intent| Offer { icon, text, shortcut, intent };
    let star = if game.favourite {
        ("star-off", "Remove from favourites")
    } else {
        ("star", "Add to favourites")
    };
    let eye = if game.hidden { ("eye", "Unhide") } else { ("eye-off", "Hide") };
    let mut offers = vec![
        offer(star.0, star.1, keys::FAVOURITE, Intent::ToggleFavourite(game.id)),
        offer("pencil", "Edit", keys::EDIT, Intent::Edit(game.id)),
        offer("merge", "Merge with another game", keys::MERGE, Intent::Merge(game.id)),
        offer(eye.0, eye.1, keys::HIDE, Intent::ToggleHidden(game.id)),
    ];
    if game.is_removable() {
        offers.push(offer("trash-2", "Remove from library", keys::REMOVE, Intent::Remove(game.id)));
    }
    offers
}

pub fn main_offer(game: &Entry) -> Offer {
    let Some(record) = game.default_record() else {
        return Offer {
            icon: "terminal",
            text: "Set a command",
            shortcut: keys::EDIT,
            intent: Intent::Edit(game.id),
        };
    };
    let (icon, text) = verb(record.status());
    Offer { icon, text, shortcut: keys::PLAY, intent: Intent::Play(game.id, None) }
}

pub fn verb(status: Status) -> (&'static str, &'static str) {
    match status {
        Status::NotInstalled => ("download", "Install"),
        _ => ("play", "Play"),
    }
}

pub fn menu(ui: &mut Ui, game: &Entry, intents: &mut Vec<Intent>) {
    ui.spacing_mut().item_spacing.y = 0.0;
    for offer in std::iter::once(main_offer(game)).chain(offers(game)) {
        let button = Button::new((widgets::icon(offer.icon), offer.text))
            .shortcut_text(ui.format_shortcut(&offer.shortcut));
        if ui.add(button).accessible_name(offer.text).clicked() {
            intents.extend([offer.intent, Intent::FocusGames]);
            ui.close();
        }
    }
}
