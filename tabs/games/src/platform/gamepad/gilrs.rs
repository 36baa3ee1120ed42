//! Reads gamepads on Windows and macOS through `gilrs`.

use super::tracker::{DeviceEvent, GamepadAction};
use gilrs::{Axis, Button, EventType, GilrsBuilder};
use std::sync::mpsc::Sender;

pub fn read(events: Sender<DeviceEvent>) {
    // Force feedback is off because its thread wakes many times a second.
    let Ok(mut gamepads) = GilrsBuilder::new().with_force_feedback(false).build() else {
        return;
    };
    loop {
        let device_event =
            gamepads.next_event_blocking(None).and_then(|event| to_device_event(event.event));
        if device_event.is_some_and(|device_event| events.send(device_event).is_err()) {
            return;
        }
    }
}

fn to_device_event(event: EventType) -> Option<DeviceEvent> {
    let stick = |ends, value| Some(DeviceEvent::Axis { is_stick: true, ends, value });
    match event {
        EventType::ButtonPressed(button, _) => Some(DeviceEvent::Pressed(to_action(button)?)),
        EventType::ButtonReleased(button, _) => Some(DeviceEvent::Released(to_action(button)?)),
        EventType::AxisChanged(Axis::LeftStickX, value, _) => {
            stick([GamepadAction::Left, GamepadAction::Right], value)
        }
        EventType::AxisChanged(Axis::LeftStickY, value, _) => {
            stick([GamepadAction::Down, GamepadAction::Up], value)
        }
        EventType::Disconnected => Some(DeviceEvent::Unplugged),
        _ => None,
    }
}

fn to_action(button: Button) -> Option<GamepadAction> {
    Some(match button {
        Button::DPadLeft => GamepadAction::Left,
        Button::DPadRight => GamepadAction::Right,
        Button::DPadUp => GamepadAction::Up,
        Button::DPadDown => GamepadAction::Down,
        Button::LeftTrigger => GamepadAction::PageUp,
        Button::RightTrigger => GamepadAction::PageDown,
        Button::South => GamepadAction::Accept,
        Button::East => GamepadAction::Back,
        Button::North | Button::West => GamepadAction::Details,
        _ => return None,
    })
}
