//! The actions that the details pane and the context menu offer for a game.

use super::intent::Intent;
use super::keys;
use crate::library::{LibraryGame, PlayState, Status};
use egui::{Button, KeyboardShortcut, Ui};
use tab_sdk::prelude::*;

/// An action on a game, with the icon, text and shortcut of its button.
pub struct GameAction {
    pub icon: &'static str,
    pub text: &'static str,
    shortcut: KeyboardShortcut,
    pub intent: Intent,
}

/// The actions that follow the primary action.
pub fn secondary_actions(game: &LibraryGame) -> Vec<GameAction> {
    let action = |icon, text, shortcut, intent| GameAction { icon, text, shortcut, intent };
    let (star_icon, star_text) = if game.favourite {
        ("star-off", "Remove from favourites")
    } else {
        ("star", "Add to favourites")
    };
    let (hide_icon, hide_text) = if game.hidden { ("eye", "Unhide") } else { ("eye-off", "Hide") };
    let mut secondary_actions = vec![
        action(star_icon, star_text, keys::FAVOURITE, Intent::ToggleFavourite(game.id)),
        action("pencil", "Edit", keys::EDIT, Intent::Edit(game.id)),
        action("merge", "Merge with another game", keys::MERGE, Intent::Merge(game.id)),
        action(hide_icon, hide_text, keys::HIDE, Intent::ToggleHidden(game.id)),
    ];
    if game.is_removable() {
        secondary_actions.push(action(
            "trash-2",
            "Remove from library",
            keys::REMOVE,
            Intent::Remove(game.id),
        ));
    }
    secondary_actions
}

/// Play or Install, or "Set a command" for a game that cannot be started.
pub fn primary_action(game: &LibraryGame) -> GameAction {
    let Some(record) = game.default_record() else {
        return GameAction {
            icon: "terminal",
            text: "Set a command",
            shortcut: keys::EDIT,
            intent: Intent::Edit(game.id),
        };
    };
    let (icon, text) = start_icon_and_verb(record.status());
    GameAction { icon, text, shortcut: keys::PLAY, intent: Intent::Play(game.id, None) }
}

/// Stop, if the game's processes are known.
pub fn stop_action(game: &LibraryGame, state: PlayState) -> Option<GameAction> {
    let intent = Intent::Stop(game.id);
    let stop = GameAction { icon: "square", text: "Stop", shortcut: keys::STOP, intent };
    (state == PlayState::Running { can_stop: true }).then_some(stop)
}

pub fn start_icon_and_verb(status: Status) -> (&'static str, &'static str) {
    match status {
        Status::NotInstalled => ("download", "Install"),
        _ => ("play", "Play"),
    }
}

pub fn menu(ui: &mut Ui, game: &LibraryGame, state: Option<PlayState>, intents: &mut Vec<Intent>) {
    ui.spacing_mut().item_spacing.y = 0.0;
    let first = match state {
        Some(state) => stop_action(game, state),
        None => Some(primary_action(game)),
    };
    for action in first.into_iter().chain(secondary_actions(game)) {
        let button = Button::new((widgets::icon(action.icon), action.text))
            .shortcut_text(ui.format_shortcut(&action.shortcut));
        if ui.add(button).accessible_name(action.text).clicked() {
            intents.extend([action.intent, Intent::FocusGames]);
            ui.close();
        }
    }
}
