//! Lets the Tab key move the keyboard focus into and out of a tab.

use egui::{FocusDirection, Id, LayerId};
use tab_protocol::input::Direction;

/// Draws `page` between two invisible focus stops, and returns the direction in which the focus
/// left it, if it did.
///
/// In egui, the Tab key wraps around from the last widget to the first. The stops catch the focus
/// before that happens, so that it can move on to the shell.
pub(super) fn with_focus_exits(
    ui: &mut egui::Ui,
    entered: Option<Direction>,
    page: impl FnOnce(&mut egui::Ui),
) -> Option<Direction> {
    let before = Id::unique("focus exit before");
    let after = Id::unique("focus exit after");
    // Use the key event's own modifiers, because Shift may have been released later in the same
    // frame.
    let tab_key_direction = |event: &egui::Event| match event {
        egui::Event::Key { key: egui::Key::Tab, pressed: true, modifiers, .. } => {
            Some(if modifiers.shift { Direction::Previous } else { Direction::Next })
        }
        _ => None,
    };
    let tab_key = ui.input(|input| input.events.iter().rev().find_map(tab_key_direction));
    ui.memory_mut(|memory| match entered {
        Some(direction) => {
            memory.stop_text_input();
            memory.move_focus(match direction {
                Direction::Next => FocusDirection::Next,
                Direction::Previous => FocusDirection::Previous,
            });
        }
        None if tab_key == Some(Direction::Previous) && memory.focused().is_some() => {
            memory.interested_in_focus(before, LayerId::background());
        }
        None => {}
    });
    page(ui);
    ui.memory_mut(|memory| {
        if tab_key == Some(Direction::Next) || entered == Some(Direction::Next) {
            memory.interested_in_focus(after, LayerId::background());
        }
        let exits = [(before, Direction::Previous), (after, Direction::Next)];
        let (exit, direction) = exits.into_iter().find(|(exit, _)| memory.has_focus(*exit))?;
        memory.surrender_focus(exit);
        Some(direction)
    })
}
