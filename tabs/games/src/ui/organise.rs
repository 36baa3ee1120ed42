//! The controls for organising games: completion, tags, cover and folder, and the actions on several
//! games at once.

use super::align::align_right;
use super::intent::Intent;
use super::{completion, keys};
use crate::formatting;
use crate::library::LibraryGame;
use crate::store::Completion;
use egui::containers::menu::SubMenuButton;
use egui::{Button, KeyboardShortcut, Ui};
use tab_sdk::prelude::*;

/// A button's icon, text and shortcut, and what it asks for.
pub struct Action {
    pub icon: &'static str,
    pub text: &'static str,
    shortcut: Option<KeyboardShortcut>,
    pub intent: Intent,
}

fn action(
    icon: &'static str,
    text: &'static str,
    shortcut: Option<KeyboardShortcut>,
    intent: Intent,
) -> Action {
    Action { icon, text, shortcut, intent }
}

fn edit_tags() -> Action {
    action("tags", "Edit tags", Some(keys::TAGS), Intent::TagSelected)
}

fn actions_for_one(game: &LibraryGame) -> Vec<Action> {
    let mut actions =
        vec![edit_tags(), action("image", "Change cover", None, Intent::ChooseCover(game.id))];
    if game.folder().is_some() {
        actions.push(action(
            "folder-open",
            "Open folder",
            Some(keys::FOLDER),
            Intent::OpenFolder(game.id),
        ));
    }
    actions
}

/// The list shows either hidden games or the others, so all that are selected are alike.
pub fn actions_for_several(are_hidden: bool) -> [Action; 4] {
    let (icon, text) = if are_hidden { ("eye", "Unhide") } else { ("eye-off", "Hide") };
    [
        edit_tags(),
        action(
            "star",
            "Add to favourites",
            Some(keys::FAVOURITE),
            Intent::SetSelectedFavourite(true),
        ),
        action("star-off", "Remove from favourites", None, Intent::SetSelectedFavourite(false)),
        action(icon, text, Some(keys::HIDE), Intent::SetSelectedHidden(!are_hidden)),
    ]
}

/// The row in the details pane.
pub fn row(ui: &mut Ui, game: &LibraryGame, intents: &mut Vec<Intent>) {
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        let chosen = completion::menu(ui, "Completion status", Some(game.edits.completion));
        intents.extend(chosen.map(Intent::SetSelectedCompletion));
        align_right(ui, |ui| {
            for action in actions_for_one(game) {
                if widgets::icon_button(ui, action.icon, action.text).clicked() {
                    intents.push(action.intent);
                }
            }
        });
    });
}

/// The end of one game's context menu.
pub fn menu_for_one(ui: &mut Ui, game: &LibraryGame, intents: &mut Vec<Intent>) {
    ui.separator();
    completion_submenu(ui, Some(game.edits.completion), intents);
    for action in actions_for_one(game) {
        menu_item(ui, &action, intents);
    }
}

pub fn menu_for_several(ui: &mut Ui, are_hidden: bool, intents: &mut Vec<Intent>) {
    ui.spacing_mut().item_spacing.y = 0.0;
    completion_submenu(ui, None, intents);
    for action in actions_for_several(are_hidden) {
        menu_item(ui, &action, intents);
    }
}

fn menu_item(ui: &mut Ui, action: &Action, intents: &mut Vec<Intent>) {
    let shortcut = action.shortcut.map(|shortcut| ui.format_shortcut(&shortcut));
    let button = Button::new((widgets::icon(action.icon), action.text))
        .shortcut_text(shortcut.unwrap_or_default());
    if ui.add(button).accessible_name(action.text).clicked() {
        intents.extend([action.intent, Intent::FocusGames]);
        ui.close();
    }
}

fn completion_submenu(ui: &mut Ui, current: Option<Completion>, intents: &mut Vec<Intent>) {
    const TEXT: &str = "Set completion";
    let button =
        Button::new((widgets::icon("flag"), TEXT)).right_text(widgets::icon("chevron-right"));
    let (response, _) = SubMenuButton::from_button(button).ui(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        for status in Completion::ALL {
            let text = formatting::completion(status);
            let item = Button::selectable(
                current == Some(status),
                (widgets::icon(completion::icon(status)), text),
            );
            if ui.add(item).accessible_name(text).clicked() {
                intents.extend([Intent::SetSelectedCompletion(status), Intent::FocusGames]);
                ui.close();
            }
        }
    });
    response.accessible_name(TEXT);
}
