//! The keys that move a list's cursor.

use tab_sdk::egui::{Event, Key, Modifiers, Ui};

/// The shape of a list, which decides where each key leads.
pub struct Moves {
    /// At least 1.
    pub count: usize,
    pub per_line: usize,
    pub page: usize,
    pub is_multi_select: bool,
}

impl Moves {
    /// The row that `key` leads to from `cursor`.
    pub fn target(&self, key: Key, cursor: Option<usize>) -> usize {
        let index = match (key, cursor) {
            (Key::End, _) => usize::MAX,
            (Key::Home, _) | (_, None) => 0,
            (Key::ArrowLeft, Some(index)) => index.saturating_sub(1),
            (Key::ArrowRight, Some(index)) => index + 1,
            (Key::ArrowUp, Some(index)) => index.checked_sub(self.per_line).unwrap_or(index),
            (Key::ArrowDown, Some(index)) => index + self.per_line,
            (Key::PageUp, Some(index)) => index.saturating_sub(self.page),
            (Key::PageDown, Some(index)) => index.saturating_add(self.page),
            (_, Some(index)) => index,
        };
        index.min(self.count - 1)
    }

    /// Consumes this frame's presses of the keys that move the cursor. Each comes with its own
    /// modifiers, because Shift may be released before the frame runs.
    pub fn take_presses(&self, ui: &Ui) -> Vec<(Key, Modifiers)> {
        let is_typing = ui.text_edit_focused();
        let is_move = |key: Key, modifiers: Modifiers| match key {
            _ if modifiers.alt => false,
            Key::Home | Key::End => !is_typing,
            // Ctrl with a page key is left for switching tabs.
            Key::PageUp | Key::PageDown => !modifiers.command,
            _ if modifiers.command && (!self.is_multi_select || is_typing) => false,
            Key::ArrowLeft | Key::ArrowRight => self.per_line > 1 && !is_typing,
            _ => matches!(key, Key::ArrowUp | Key::ArrowDown),
        };
        let mut presses = Vec::new();
        ui.input_mut(|input| {
            input.events.retain(|event| match *event {
                Event::Key { key, pressed: true, modifiers, .. } if is_move(key, modifiers) => {
                    presses.push((key, modifiers));
                    false
                }
                _ => true,
            });
        });
        presses
    }
}
