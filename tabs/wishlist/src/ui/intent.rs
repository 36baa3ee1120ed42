//! What the user can ask of the tab, and the keys that ask it.

use tab_sdk::egui::{Key, KeyboardShortcut, Modifiers, Ui};

use crate::model::{ItemId, Priority};
use crate::store::Side;

#[derive(Clone, Debug, PartialEq)]
pub enum Intent {
    Add,
    /// Like the three after it, it applies to the selection.
    Edit,
    Remove,
    Prioritise(Priority),
    /// Moves the current row past its neighbour.
    Nudge(Side),
    Move(ItemId, Side, ItemId),
    Undo,
    Import,
    ImportFromSteam,
    /// Looks for the Steam pages of the selection.
    FindOnSteam,
    AskSource(ItemId, String),
    RestoreBackup,
    Export,
    Search,
    ShowAll,
    CheckPrices,
    OpenSettings,
    /// Shows the game with this id in the Games tab.
    OpenInLibrary(String),
}

const fn command(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::COMMAND, key)
}

const fn plain(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::NONE, key)
}

/// These work wherever the focus is.
const ANYWHERE: [(KeyboardShortcut, Intent); 4] = [
    (command(Key::N), Intent::Add),
    (command(Key::F), Intent::Search),
    (command(Key::O), Intent::Import),
    (command(Key::S), Intent::Export),
];

/// A text field has its own use for these.
const OUTSIDE_TEXT: [(KeyboardShortcut, Intent); 6] = [
    (command(Key::Z), Intent::Undo),
    (plain(Key::F2), Intent::Edit),
    (plain(Key::Delete), Intent::Remove),
    // The Delete key of a Mac.
    (command(Key::Backspace), Intent::Remove),
    (KeyboardShortcut::new(Modifiers::ALT, Key::ArrowUp), Intent::Nudge(Side::Before)),
    (KeyboardShortcut::new(Modifiers::ALT, Key::ArrowDown), Intent::Nudge(Side::After)),
];

impl Intent {
    pub fn from_keys(ui: &Ui) -> Option<Self> {
        let is_typing = ui.text_edit_focused();
        let others = OUTSIDE_TEXT.into_iter().filter(|_| !is_typing);
        let mut all = ANYWHERE.into_iter().chain(others);
        let pressed = ui.input_mut(|input| all.find(|(keys, _)| input.consume_shortcut(keys)));
        pressed.map(|(_, intent)| intent)
    }

    /// The keys for it, as this system writes them.
    pub fn keys(&self, ui: &Ui) -> String {
        let mut all = ANYWHERE.into_iter().chain(OUTSIDE_TEXT);
        let found = all.find(|(_, intent)| intent == self);
        found.map_or(String::new(), |(keys, _)| ui.format_shortcut(&keys))
    }
}
