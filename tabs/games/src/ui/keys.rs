//! The tab's keyboard shortcuts. The keys that move the selection are handled by the list.

use super::focus;
use super::intent::Intent;
use super::view_state::ViewState;
use crate::library::LibraryGame;
use std::sync::Arc;
use tab_sdk::egui::{self, Event, Key, KeyboardShortcut, Modifiers};

const fn command(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::COMMAND, key)
}

const fn plain(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::NONE, key)
}

pub const PLAY: KeyboardShortcut = plain(Key::Enter);
pub const STOP: KeyboardShortcut = KeyboardShortcut::new(Modifiers::SHIFT, Key::Escape);
pub const EDIT: KeyboardShortcut = plain(Key::F2);
pub const FAVOURITE: KeyboardShortcut = command(Key::D);
pub const HIDE: KeyboardShortcut = command(Key::H);
pub const MERGE: KeyboardShortcut = command(Key::M);
pub const REMOVE: KeyboardShortcut = plain(Key::Delete);
pub const TAGS: KeyboardShortcut = command(Key::T);
pub const FOLDER: KeyboardShortcut = command(Key::O);
pub const SAVE_FILTER: KeyboardShortcut = command(Key::S);
const ADD: KeyboardShortcut = command(Key::N);
const LAYOUT: KeyboardShortcut = command(Key::L);
const SCAN: KeyboardShortcut = plain(Key::F5);
const SEARCH: KeyboardShortcut = command(Key::F);
const UNDO: KeyboardShortcut = command(Key::Z);

pub fn read(
    ui: &egui::Ui,
    view: &mut ViewState,
    selected: Option<&Arc<LibraryGame>>,
    several_selected: bool,
    intents: &mut Vec<Intent>,
) {
    // Key repeats are ignored, so that a held key does not remove one game after another.
    let pressed = |shortcut: KeyboardShortcut| {
        let is_press = |event: &Event| {
            matches!(event, Event::Key { key, pressed: true, repeat: false, modifiers, .. }
                if *key == shortcut.logical_key && modifiers.matches_exact(shortcut.modifiers))
        };
        ui.input(|input| input.events.iter().any(is_press))
    };
    let focused = ui.memory(|memory| memory.focused());
    let typing = focused.is_some() && focused == focus::search_id(ui);
    let on_games = focused.is_none_or(|id| id == focus::games_id());

    let mut bindings =
        vec![(ADD, Intent::Add), (SCAN, Intent::Scan), (SAVE_FILTER, Intent::ShowSavedFilters)];
    if !typing {
        bindings.push((UNDO, Intent::Undo));
    }
    if several_selected {
        bindings
            .extend([(FAVOURITE, Intent::ToggleSelectedFavourites), (TAGS, Intent::TagSelected)]);
        if !typing {
            bindings.push((HIDE, Intent::SetSelectedHidden(!view.filter.hidden)));
        }
        if on_games && !view.filter.hidden {
            bindings.push((REMOVE, Intent::SetSelectedHidden(true)));
        }
    } else if let Some(game) = selected {
        let id = game.id;
        bindings.extend([
            (STOP, Intent::Stop(id)),
            (EDIT, Intent::Edit(id)),
            (FAVOURITE, Intent::ToggleFavourite(id)),
            (MERGE, Intent::Merge(id)),
            (TAGS, Intent::TagSelected),
        ]);
        if game.folder().is_some() {
            bindings.push((FOLDER, Intent::OpenFolder(id)));
        }
        if !typing {
            bindings.push((HIDE, Intent::ToggleHidden(id)));
        }
        if on_games {
            bindings.push((PLAY, Intent::Play(id, None)));
            if game.is_removable() {
                bindings.push((REMOVE, Intent::Remove(id)));
            } else if !game.hidden {
                bindings.push((REMOVE, Intent::ToggleHidden(id)));
            }
        }
    }
    intents.extend(
        bindings.into_iter().filter(|(shortcut, _)| pressed(*shortcut)).map(|(_, intent)| intent),
    );

    if pressed(LAYOUT) {
        view.table = !view.table;
    }
    // While several games are selected, the list uses Escape to deselect them.
    if focused == Some(focus::games_id()) && !several_selected && pressed(plain(Key::Escape)) {
        view.filter.text.clear();
    }
    if pressed(SEARCH) || on_games && tab_sdk::widgets::starts_typing(ui) {
        focus::focus_search(ui, &view.filter.text);
    }
}
