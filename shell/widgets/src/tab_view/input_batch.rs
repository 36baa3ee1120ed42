//! Decides how much of a tab's queued input goes into one frame.
//!
//! egui acts on some events only at the end of a frame. Input piles up while a tab is slow, and
//! would have the wrong effect if it were all sent together. So an event can block some kinds of
//! later events, and a frame's input ends before the first event that is blocked.

use tab_protocol::input::InputEvent;

/// A set of kinds of event, with one bit for each kind.
type Kinds = u8;
const NONE: Kinds = 0;
const BUTTON: Kinds = 1;
const MOVE: Kinds = 2;
const OTHER: Kinds = 4;
const ALL: Kinds = BUTTON | MOVE | OTHER;

/// Returns how many events from the front of `queue` go into the next frame.
pub fn batch_len(queue: &[InputEvent]) -> usize {
    let mut blocked = NONE;
    for (index, event) in queue.iter().enumerate() {
        if blocked & kind_of(event) != NONE {
            return index;
        }
        blocked |= kinds_blocked_by(event);
    }
    queue.len()
}

fn kind_of(event: &InputEvent) -> Kinds {
    match event {
        InputEvent::PointerButton { .. } => BUTTON,
        InputEvent::PointerMoved { .. } => MOVE,
        _ => OTHER,
    }
}

/// The kinds of event that must not follow `event` in the same frame.
fn kinds_blocked_by(event: &InputEvent) -> Kinds {
    match event {
        // A click would take the focus from a text field before the field had read the text.
        InputEvent::Text { .. } => BUTTON,
        // A drag must take hold of its widget before the pointer leaves the widget.
        InputEvent::PointerButton { pressed: true, .. } => MOVE,
        // A click, Tab or Enter can change which widget gets the later events.
        InputEvent::PointerButton { pressed: false, .. } => ALL,
        InputEvent::Key { key, pressed: true, .. } if key == "Tab" || key == "Enter" => ALL,
        _ => NONE,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use egui::{Event, Key, Modifiers, PointerButton, Pos2};

    const MOVED: Event = Event::PointerMoved(Pos2::ZERO);
    const PRESS: Event = button(true);
    const RELEASE: Event = button(false);

    const fn button(pressed: bool) -> Event {
        Event::PointerButton {
            pos: Pos2::ZERO,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        }
    }

    fn key(key: Key, pressed: bool) -> Event {
        Event::Key { key, physical_key: None, pressed, repeat: false, modifiers: Modifiers::NONE }
    }

    fn text() -> Event {
        Event::Text("a".into())
    }

    fn len(events: &[Event]) -> usize {
        let to_wire = |event| tab_bridge::event_to_wire(event, Pos2::ZERO).unwrap();
        batch_len(&Vec::from_iter(events.iter().map(to_wire)))
    }

    #[test]
    fn independent_events_share_a_frame() {
        assert_eq!(len(&[]), 0);
        assert_eq!(len(&[MOVED, key(Key::A, true), text(), MOVED, text()]), 5);
    }

    #[test]
    fn a_button_waits_after_text() {
        assert_eq!(len(&[text(), MOVED, PRESS]), 2);
        assert_eq!(len(&[PRESS, text(), RELEASE]), 2);
    }

    #[test]
    fn a_move_waits_after_a_press() {
        assert_eq!(len(&[MOVED, PRESS, key(Key::A, true), MOVED]), 3);
    }

    #[test]
    fn everything_waits_after_a_click_tab_or_enter() {
        assert_eq!(len(&[PRESS, RELEASE, text()]), 2);
        for name in [Key::Tab, Key::Enter] {
            assert_eq!(len(&[key(name, true), text()]), 1);
            assert_eq!(len(&[key(name, false), text()]), 2);
        }
    }
}
