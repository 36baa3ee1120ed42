//! The gamepads of Windows and macOS.

use super::signal::{Press, Signal};
use gilrs::{Axis, Button, EventType, GilrsBuilder};
use std::sync::mpsc::Sender;

pub fn read(signals: Sender<Signal>) {
    // Force feedback has a thread that wakes many times a second.
    let Ok(mut gamepads) = GilrsBuilder::new().with_force_feedback(false).build() else {
        return;
    };
    loop {
        let signal = gamepads.next_event_blocking(None).and_then(|event| signal(event.event));
        if signal.is_some_and(|signal| signals.send(signal).is_err()) {
            return;
        }
    }
}

fn signal(event: EventType) -> Option<Signal> {
    let stick = |ends, value| Some(Signal::Axis { is_stick: true, ends, value });
    match event {
        EventType::ButtonPressed(button, _) => Some(Signal::Button(press(button)?, true)),
        EventType::ButtonReleased(button, _) => Some(Signal::Button(press(button)?, false)),
        EventType::AxisChanged(Axis::LeftStickX, value, _) => {
            stick([Press::Left, Press::Right], value)
        }
        EventType::AxisChanged(Axis::LeftStickY, value, _) => {
            stick([Press::Down, Press::Up], value)
        }
        EventType::Disconnected => Some(Signal::Unplugged),
        _ => None,
    }
}

fn press(button: Button) -> Option<Press> {
    Some(match button {
        Button::DPadLeft => Press::Left,
        Button::DPadRight => Press::Right,
        Button::DPadUp => Press::Up,
        Button::DPadDown => Press::Down,
        Button::LeftTrigger => Press::PageUp,
        Button::RightTrigger => Press::PageDown,
        Button::South => Press::Accept,
        Button::East => Press::Back,
        Button::North | Button::West => Press::Details,
        _ => return None,
    })
}
