//! The actions that the user can request, and their keyboard shortcuts.

use tab_sdk::egui::{Key, KeyboardShortcut, Modifiers, Ui};

use crate::database::Side;
use crate::model::{ItemId, Priority};

/// An action that the user has requested. Views return intents, and the tab carries them out.
#[derive(Clone, Debug, PartialEq)]
pub enum Intent {
    Add,
    /// Edits the current row.
    Edit,
    /// Removes the selected games.
    Remove,
    /// Sets the priority of the selected games.
    SetPriority(Priority),
    /// Moves the current row past its neighbour.
    MoveOneRow(Side),
    /// Moves the first item to one side of the second.
    Move(ItemId, Side, ItemId),
    Undo,
    UndoImport,
    Import,
    ImportFromSteam,
    /// Looks for the Steam pages of the selection.
    FindOnSteam,
    /// Looks up one item with the price source of this name.
    LookUpPrice(ItemId, String),
    RestoreBackup,
    Export,
    Search,
    ShowAll,
    CheckPrices,
    OpenSettings,
    OpenAccess,
    /// Asks whether to open this link, which came from the price source of this name.
    ConfirmLink {
        source: String,
        link: String,
    },
    /// Shows the game with this id in the Games tab.
    OpenInLibrary(String),
}

const fn command(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::COMMAND, key)
}

const fn plain(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::NONE, key)
}

/// Shortcuts that work wherever the focus is.
const GLOBAL_SHORTCUTS: [(KeyboardShortcut, Intent); 4] = [
    (command(Key::N), Intent::Add),
    (command(Key::F), Intent::Search),
    (command(Key::O), Intent::Import),
    (command(Key::S), Intent::Export),
];

/// Shortcuts that are off while a text field has the focus, because the field uses these keys.
const NON_TEXT_SHORTCUTS: [(KeyboardShortcut, Intent); 6] = [
    (command(Key::Z), Intent::Undo),
    (plain(Key::F2), Intent::Edit),
    (plain(Key::Delete), Intent::Remove),
    // The Delete key of a Mac.
    (command(Key::Backspace), Intent::Remove),
    (KeyboardShortcut::new(Modifiers::ALT, Key::ArrowUp), Intent::MoveOneRow(Side::Before)),
    (KeyboardShortcut::new(Modifiers::ALT, Key::ArrowDown), Intent::MoveOneRow(Side::After)),
];

impl Intent {
    pub fn from_keys(ui: &Ui) -> Option<Self> {
        let outside_text = if ui.text_edit_focused() { None } else { Some(NON_TEXT_SHORTCUTS) };
        let mut all = GLOBAL_SHORTCUTS.into_iter().chain(outside_text.into_iter().flatten());
        let pressed = ui.input_mut(|input| all.find(|(keys, _)| input.consume_shortcut(keys)));
        pressed.map(|(_, intent)| intent)
    }

    /// The intent's shortcut in this platform's notation, or an empty string if it has none.
    pub fn shortcut_text(&self, ui: &Ui) -> String {
        let mut all = GLOBAL_SHORTCUTS.into_iter().chain(NON_TEXT_SHORTCUTS);
        let found = all.find(|(_, intent)| intent == self);
        found.map_or(String::new(), |(keys, _)| ui.format_shortcut(&keys))
    }
}
