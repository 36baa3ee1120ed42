//! Converts input events.

use crate::{
    actions,
    images::{image_from_wire, image_to_wire},
    names::Names,
};
use egui::{
    Event, ImeEvent, Key, MouseWheelSource as Source, MouseWheelUnit as Unit,
    PointerButton as Button, Pos2, TouchPhase as Phase,
};
use tab_protocol::input::{InputEvent, Modifiers};

const BUTTONS: Names<Button> = Names(&[
    (Button::Primary, "primary"),
    (Button::Secondary, "secondary"),
    (Button::Middle, "middle"),
    (Button::Extra1, "back"),
    (Button::Extra2, "forward"),
]);
const UNITS: Names<Unit> =
    Names(&[(Unit::Point, "point"), (Unit::Line, "line"), (Unit::Page, "page")]);
const PHASES: Names<Phase> = Names(&[
    (Phase::Move, "move"),
    (Phase::Start, "start"),
    (Phase::End, "end"),
    (Phase::Cancel, "cancel"),
]);
const SOURCES: Names<Source> = Names(&[
    (Source::Unknown, "unknown"),
    (Source::Wheel, "wheel"),
    (Source::Trackpad, "trackpad"),
    (Source::Momentum, "momentum"),
]);

fn modifiers_to_wire(modifiers: egui::Modifiers) -> Modifiers {
    let egui::Modifiers { alt, ctrl, shift, mac_cmd, command } = modifiers;
    Modifiers { alt, ctrl, shift, mac_cmd, command }
}

fn modifiers_from_wire(modifiers: Modifiers) -> egui::Modifiers {
    let Modifiers { alt, ctrl, shift, mac_cmd, command } = modifiers;
    egui::Modifiers { alt, ctrl, shift, mac_cmd, command }
}

/// Converts an event for a tab whose top left corner is at `origin`. Returns `None` for an event
/// that is not forwarded as it is.
pub fn event_to_wire(event: &Event, origin: Pos2) -> Option<InputEvent> {
    let local = |pos: Pos2| (pos - origin).into();
    Some(match event.clone() {
        Event::PointerMoved(pos) => InputEvent::PointerMoved { pos: local(pos) },
        Event::PointerButton { pos, button, pressed, modifiers } => InputEvent::PointerButton {
            pos: local(pos),
            button: BUTTONS.name(button),
            pressed,
            modifiers: modifiers_to_wire(modifiers),
        },
        Event::PointerGone => InputEvent::PointerGone,
        Event::MouseMoved(delta) => InputEvent::MouseMoved { delta: delta.into() },
        Event::MouseWheel { unit, delta, phase, source, modifiers } => InputEvent::Wheel {
            unit: UNITS.name(unit),
            delta: delta.into(),
            phase: PHASES.name(phase),
            source: SOURCES.name(source),
            modifiers: modifiers_to_wire(modifiers),
        },
        Event::Zoom(factor) => InputEvent::Zoom { factor },
        Event::Rotate(radians) => InputEvent::Rotate { radians },
        Event::Touch { id, phase, pos, force, device_id } => {
            let id = id.0;
            let device = device_id.0;
            InputEvent::Touch { id, phase: PHASES.name(phase), pos: local(pos), force, device }
        }
        Event::Key { key, physical_key, pressed, modifiers, repeat: _ } => InputEvent::Key {
            key: key.name().into(),
            physical_key: physical_key.map(|key| key.name().into()),
            pressed,
            modifiers: modifiers_to_wire(modifiers),
        },
        Event::ModifiersChanged(modifiers) => {
            InputEvent::Modifiers { modifiers: modifiers_to_wire(modifiers) }
        }
        Event::Text(text) => InputEvent::Text { text },
        Event::Copy => InputEvent::Copy,
        Event::Cut => InputEvent::Cut,
        Event::Paste(text) => InputEvent::Paste { text },
        Event::PasteImage(image) => InputEvent::PasteImage { image: image_to_wire(&image)? },
        Event::MiddleClickPaste { pos, text } => InputEvent::PastePrimary { pos: local(pos), text },
        Event::Ime(ImeEvent::Preedit { text, active_range_chars }) => {
            let active = active_range_chars.map(|range| [range.start, range.end]);
            InputEvent::ImePreedit { text, active }
        }
        Event::Ime(ImeEvent::Commit(text)) => InputEvent::ImeCommit { text },
        Event::Ime(ImeEvent::DeleteSurrounding { before_chars, after_chars }) => {
            InputEvent::ImeDelete { before: before_chars, after: after_chars }
        }
        #[expect(deprecated, reason = "no integration sends these any more")]
        Event::Ime(ImeEvent::Enabled | ImeEvent::Disabled) => return None,
        // The shell sends these separately: a tab is told of its own focus instead of the window's,
        // and an action's node id must be mapped first.
        Event::WindowFocused(_) | Event::AccessKitActionRequest(_) => return None,
    })
}

/// Converts an event for egui. Returns `None` if it is unknown or invalid, or egui has no
/// equivalent.
pub fn event_from_wire(event: InputEvent) -> Option<Event> {
    Some(match event {
        InputEvent::PointerMoved { pos } => Event::PointerMoved(pos.into()),
        InputEvent::PointerButton { pos, button, pressed, modifiers } => Event::PointerButton {
            pos: pos.into(),
            button: BUTTONS.value(&button)?,
            pressed,
            modifiers: modifiers_from_wire(modifiers),
        },
        InputEvent::PointerGone => Event::PointerGone,
        InputEvent::MouseMoved { delta } => Event::MouseMoved(delta.into()),
        InputEvent::Wheel { unit, delta, phase, source, modifiers } => Event::MouseWheel {
            unit: UNITS.value(&unit)?,
            delta: delta.into(),
            phase: PHASES.value(&phase)?,
            source: SOURCES.value(&source).unwrap_or(Source::Unknown),
            modifiers: modifiers_from_wire(modifiers),
        },
        InputEvent::Zoom { factor } => Event::Zoom(factor),
        InputEvent::Rotate { radians } => Event::Rotate(radians),
        InputEvent::Touch { id, phase, pos, force, device } => Event::Touch {
            device_id: egui::TouchDeviceId(device),
            id: egui::TouchId(id),
            phase: PHASES.value(&phase)?,
            pos: pos.into(),
            force,
        },
        InputEvent::Key { key, physical_key, pressed, modifiers } => Event::Key {
            key: Key::from_name(&key)?,
            physical_key: physical_key.and_then(|key| Key::from_name(&key)),
            pressed,
            // egui works this out from the keys that are down.
            repeat: false,
            modifiers: modifiers_from_wire(modifiers),
        },
        InputEvent::Modifiers { modifiers } => {
            Event::ModifiersChanged(modifiers_from_wire(modifiers))
        }
        InputEvent::Text { text } => Event::Text(text),
        InputEvent::Copy => Event::Copy,
        InputEvent::Cut => Event::Cut,
        InputEvent::Paste { text } => Event::Paste(text),
        InputEvent::PasteImage { image } => Event::PasteImage(image_from_wire(&image)?.into()),
        InputEvent::PastePrimary { pos, text } => Event::MiddleClickPaste { pos: pos.into(), text },
        InputEvent::ImePreedit { text, active } => {
            let active_range_chars = active.map(|[start, end]| start..end);
            Event::Ime(ImeEvent::Preedit { text, active_range_chars })
        }
        InputEvent::ImeCommit { text } => Event::Ime(ImeEvent::Commit(text)),
        InputEvent::ImeDelete { before, after } => {
            Event::Ime(ImeEvent::DeleteSurrounding { before_chars: before, after_chars: after })
        }
        InputEvent::Action { node, action, data } => {
            Event::AccessKitActionRequest(actions::action_from_wire(node, &action, data)?)
        }
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_key_survives_the_wire() {
        for &key in Key::ALL {
            let physical_key = Some(key);
            let modifiers = egui::Modifiers::COMMAND;
            let event = Event::Key { key, physical_key, pressed: true, repeat: false, modifiers };
            assert_eq!(event_to_wire(&event, Pos2::ZERO).and_then(event_from_wire), Some(event));
        }
    }
}
