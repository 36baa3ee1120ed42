//! What the user can ask of the window, and the keys that ask it.

use super::layout::TabKey;
use crate::{access::Change, ids::SETTINGS_PAGE, snapshot::Remedy, store::ThemeChoice};
use egui::{Key, KeyboardShortcut, Modifiers};

#[derive(Clone, Debug)]
pub enum Intent {
    Open {
        tab: String,
        location: Option<String>,
    },
    OpenAnother(String),
    /// `None` is the active tab.
    Close(Option<TabKey>),
    Split(Option<TabKey>, egui_dock::Split),
    Reopen,
    Cycle(isize),
    /// The last tab, if there are fewer.
    Nth(usize),
    Palette,
    ToggleInspector,
    /// Opens the inspector on a part, or on the problems.
    Inspect(Option<String>),
    Theme(ThemeChoice),
    Zoom(f32),
    PickPlugin,
    /// Asks whether a link from the tab with this title may open.
    ConfirmLink {
        tab: String,
        link: String,
    },
    Mend(Remedy),
    Remove(String),
    RollBack(String),
    ShowAccess(String),
    ChangeAccess {
        plugin: String,
        change: Change,
    },
    GiveFolder {
        plugin: String,
        write: bool,
    },
}

impl Intent {
    pub fn open(tab: &str) -> Self {
        Self::Open { tab: tab.into(), location: None }
    }
}

/// Something in the command palette.
pub struct Command {
    pub title: &'static str,
    pub icon: &'static str,
    pub shortcut: Option<KeyboardShortcut>,
    pub intent: Intent,
}

pub const PALETTE_KEYS: KeyboardShortcut = KeyboardShortcut::new(Modifiers::COMMAND, Key::K);

pub fn commands(zoom: f32) -> Vec<Command> {
    let (command, shift) = (Modifiers::COMMAND, Modifiers::SHIFT);
    let entry = |title, icon, keys: Option<(Modifiers, Key)>, intent| Command {
        title,
        icon,
        shortcut: keys.map(|(modifiers, key)| KeyboardShortcut::new(modifiers, key)),
        intent,
    };
    // A shortcut with Shift stands before the same one without, which would match it too.
    vec![
        entry(
            "Toggle inspector",
            "workflow",
            Some((Modifiers::NONE, Key::F12)),
            Intent::ToggleInspector,
        ),
        entry("Show problems", "triangle-alert", None, Intent::Inspect(None)),
        entry("Install plugin…", "download", None, Intent::PickPlugin),
        entry("Rescan plugin folders", "refresh-cw", None, Intent::Mend(Remedy::Recheck)),
        entry("Close tab", "x", Some((command, Key::W)), Intent::Close(None)),
        entry("Reopen closed tab", "undo-2", Some((command | shift, Key::T)), Intent::Reopen),
        entry(
            "Previous tab",
            "arrow-left",
            Some((Modifiers::CTRL | shift, Key::Tab)),
            Intent::Cycle(-1),
        ),
        entry("Next tab", "arrow-right", Some((Modifiers::CTRL, Key::Tab)), Intent::Cycle(1)),
        entry(
            "Split right",
            "columns-2",
            Some((command, Key::Backslash)),
            Intent::Split(None, egui_dock::Split::Right),
        ),
        entry("Split down", "rows-2", None, Intent::Split(None, egui_dock::Split::Below)),
        entry("Dark theme", "moon", None, Intent::Theme(ThemeChoice::Dark)),
        entry("Light theme", "sun", None, Intent::Theme(ThemeChoice::Light)),
        entry("System theme", "monitor", None, Intent::Theme(ThemeChoice::System)),
        entry("Zoom in", "zoom-in", Some((command, Key::Plus)), Intent::Zoom(zoom + 0.1)),
        entry("Zoom out", "zoom-out", Some((command, Key::Minus)), Intent::Zoom(zoom - 0.1)),
        entry("Reset zoom", "scan", Some((command, Key::Num0)), Intent::Zoom(1.0)),
    ]
}

/// Takes the window's shortcuts out of the input, before any plugin sees it.
pub fn from_keys(context: &egui::Context) -> Vec<Intent> {
    if !context.input(|input| {
        input.events.iter().any(|event| matches!(event, egui::Event::Key { pressed: true, .. }))
    }) {
        return Vec::new();
    }
    let (zoom, with_command) =
        (context.zoom_factor(), |key| KeyboardShortcut::new(Modifiers::COMMAND, key));
    let digits =
        [Key::Num1, Key::Num2, Key::Num3, Key::Num4, Key::Num5, Key::Num6, Key::Num7, Key::Num8];
    let keys = (commands(zoom)
        .into_iter()
        .filter_map(|command| Some((command.shortcut?, command.intent))))
    .chain(digits.into_iter().enumerate().map(|(at, key)| (with_command(key), Intent::Nth(at))))
    .chain([
        (with_command(Key::Num9), Intent::Nth(usize::MAX)),
        (with_command(Key::Equals), Intent::Zoom(zoom + 0.1)),
        (with_command(Key::Comma), Intent::open(SETTINGS_PAGE)),
        (PALETTE_KEYS, Intent::Palette),
    ]);
    context.input_mut(|input| {
        keys.filter(|(keys, _)| input.consume_shortcut(keys)).map(|(_, intent)| intent).collect()
    })
}
