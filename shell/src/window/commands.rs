//! The window's commands, and their keyboard shortcuts.

use egui::{Key, KeyboardShortcut, Modifiers};
use tab_host::{ids::SETTINGS_PAGE, snapshot::Remedy, store::ThemeChoice};
use tab_widgets::{Intent, SplitSide};

/// An entry of the command palette.
pub struct Command {
    pub title: &'static str,
    pub icon: &'static str,
    pub shortcut: Option<KeyboardShortcut>,
    pub intent: Intent,
}

pub const PALETTE_KEYS: KeyboardShortcut = KeyboardShortcut::new(Modifiers::COMMAND, Key::K);

pub fn commands(zoom: f32) -> Vec<Command> {
    let command = Modifiers::COMMAND;
    let shift = Modifiers::SHIFT;
    let entry = |title, icon, keys: Option<(Modifiers, Key)>, intent| Command {
        title,
        icon,
        shortcut: keys.map(|(modifiers, key)| KeyboardShortcut::new(modifiers, key)),
        intent,
    };
    // A shortcut with Shift must come before the same one without Shift, which would also match.
    vec![
        entry(
            "Toggle inspector",
            "workflow",
            Some((Modifiers::NONE, Key::F12)),
            Intent::ToggleInspector,
        ),
        entry("Show problems", "triangle-alert", None, Intent::Inspect(None)),
        entry("Install plugin…", "download", None, Intent::PickPlugin),
        entry("Rescan plugin folders", "refresh-cw", None, Intent::ApplyRemedy(Remedy::Recheck)),
        entry("Close tab", "x", Some((command, Key::W)), Intent::Close(None)),
        entry("Reopen closed tab", "undo-2", Some((command | shift, Key::T)), Intent::Reopen),
        entry(
            "Previous tab",
            "arrow-left",
            Some((Modifiers::CTRL | shift, Key::Tab)),
            Intent::CycleTabs(-1),
        ),
        entry("Next tab", "arrow-right", Some((Modifiers::CTRL, Key::Tab)), Intent::CycleTabs(1)),
        entry(
            "Split right",
            "columns-2",
            Some((command, Key::Backslash)),
            Intent::Split(None, SplitSide::Right),
        ),
        entry("Split down", "rows-2", None, Intent::Split(None, SplitSide::Below)),
        entry("Dark theme", "moon", None, Intent::SetTheme(ThemeChoice::Dark)),
        entry("Light theme", "sun", None, Intent::SetTheme(ThemeChoice::Light)),
        entry("System theme", "monitor", None, Intent::SetTheme(ThemeChoice::System)),
        entry("Zoom in", "zoom-in", Some((command, Key::Plus)), Intent::SetZoom(zoom + 0.1)),
        entry("Zoom out", "zoom-out", Some((command, Key::Minus)), Intent::SetZoom(zoom - 0.1)),
        entry("Reset zoom", "scan", Some((command, Key::Num0)), Intent::SetZoom(1.0)),
    ]
}

/// Takes the window's shortcuts out of the input, before any plugin sees it.
pub fn from_keys(context: &egui::Context) -> Vec<Intent> {
    if !context.input(|input| {
        input.events.iter().any(|event| matches!(event, egui::Event::Key { pressed: true, .. }))
    }) {
        return Vec::new();
    }
    let zoom = context.zoom_factor();
    let with_command = |key| KeyboardShortcut::new(Modifiers::COMMAND, key);
    let keys = (commands(zoom)
        .into_iter()
        .filter_map(|command| Some((command.shortcut?, command.intent))))
    .chain(DIGITS.into_iter().filter_map(|key| Some((with_command(key), for_digit(key)?))))
    .chain([
        (with_command(Key::Equals), Intent::SetZoom(zoom + 0.1)),
        (with_command(Key::Comma), Intent::open(SETTINGS_PAGE)),
        (PALETTE_KEYS, Intent::TogglePalette),
    ]);
    context.input_mut(|input| {
        let by_physical_key =
            input.events.extract_if(.., |event| for_physical_key(event).is_some());
        let mut intents: Vec<_> =
            by_physical_key.filter_map(|event| for_physical_key(&event)).collect();
        intents.extend(
            keys.filter(|(keys, _)| input.consume_shortcut(keys)).map(|(_, intent)| intent),
        );
        intents
    })
}

const DIGITS: [Key; 9] = {
    use Key::*;
    [Num1, Num2, Num3, Num4, Num5, Num6, Num7, Num8, Num9]
};

fn for_digit(key: Key) -> Option<Intent> {
    let at = DIGITS.iter().position(|digit| *digit == key)?;
    Some(Intent::ActivateNth(if key == Key::Num9 { usize::MAX } else { at }))
}

/// Matches Ctrl and a digit by the physical key, because on layouts such as AZERTY the digit keys
/// give punctuation unless Shift is held.
fn for_physical_key(event: &egui::Event) -> Option<Intent> {
    use Key::*;
    let egui::Event::Key { key, physical_key, pressed: true, modifiers, .. } = event else {
        return None;
    };
    // egui reports keypad keys as the same physical keys. Without Num Lock they move the cursor.
    let moves = matches!(
        key,
        Home | End | PageUp | PageDown | ArrowUp | ArrowDown | ArrowLeft | ArrowRight
    );
    if moves || !modifiers.matches_exact(Modifiers::COMMAND) {
        return None;
    }
    for_digit((*physical_key)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_ctrl(key: Key, place: Key) -> String {
        let physical_key = Some(place);
        let modifiers = Modifiers::COMMAND;
        let event = egui::Event::Key { key, physical_key, pressed: true, repeat: false, modifiers };
        let context = egui::Context::default();
        context.input_mut(|input| input.events.push(event));
        format!("{:?}", from_keys(&context))
    }

    #[test]
    fn ctrl_and_a_digit_matches_the_physical_key() {
        assert_eq!(with_ctrl(Key::Num4, Key::Num4), "[ActivateNth(3)]");
        assert_eq!(with_ctrl(Key::Quote, Key::Num4), "[ActivateNth(3)]");
        assert_eq!(with_ctrl(Key::Minus, Key::Num6), "[ActivateNth(5)]");
        assert_eq!(with_ctrl(Key::Minus, Key::Minus), "[SetZoom(0.9)]");
        assert_eq!(with_ctrl(Key::End, Key::Num1), "[]");
    }
}
