//! Turns button and stick events into actions, and repeats a direction while it is held.

use std::time::{Duration, Instant};

const FIRST_REPEAT: Duration = Duration::from_millis(400);
const NEXT_REPEAT: Duration = Duration::from_millis(120);
/// An axis counts as pressed beyond this value.
const PRESS_THRESHOLD: f32 = 0.6;
/// A pressed axis is released below this value. The gap between the thresholds absorbs jitter.
const RELEASE_THRESHOLD: f32 = 0.4;

/// The meaning of a button or a direction in the tab.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GamepadAction {
    Left,
    Right,
    Up,
    Down,
    PageUp,
    PageDown,
    Accept,
    Back,
    Details,
}

/// An event from a gamepad, in a form that is the same on every system.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DeviceEvent {
    Pressed(GamepadAction),
    Released(GamepadAction),
    /// `value` runs from -1 for the first of `ends` to 1 for the second. `is_stick` tells a stick
    /// from a D-pad, because the two are tracked separately.
    Axis {
        is_stick: bool,
        ends: [GamepadAction; 2],
        value: f32,
    },
    Unplugged,
}

/// Tracks which buttons and axes are held.
#[derive(Default)]
pub struct PressTracker {
    /// Each direction in which an axis is pushed, and whether that axis is a stick's.
    tilted: Vec<(bool, GamepadAction)>,
    /// The action that is held, and when it next repeats.
    held: Option<(GamepadAction, Instant)>,
}

impl PressTracker {
    /// When to call [`Self::repeat`]. It is `None` while nothing is held, so an idle gamepad costs
    /// nothing.
    pub fn due(&self) -> Option<Instant> {
        self.held.map(|(_, due)| due)
    }

    pub fn repeat(&mut self, now: Instant) -> Option<GamepadAction> {
        let (action, due) = self.held.as_mut()?;
        *due = now + NEXT_REPEAT;
        Some(*action)
    }

    /// Returns the action that `event` triggers, if any.
    pub fn handle(&mut self, event: DeviceEvent, now: Instant) -> Option<GamepadAction> {
        match event {
            DeviceEvent::Pressed(action) => {
                let repeats = !matches!(
                    action,
                    GamepadAction::Accept | GamepadAction::Back | GamepadAction::Details
                );
                self.held = if repeats { Some((action, now + FIRST_REPEAT)) } else { None };
                return Some(action);
            }
            DeviceEvent::Released(action) => {
                if self.held.is_some_and(|(held, _)| held == action) {
                    self.held = None;
                }
            }
            DeviceEvent::Axis { is_stick, ends, value } => {
                let mut pressed = None;
                for (action, tilt) in ends.into_iter().zip([-value, value]) {
                    let was_pressed = self.tilted.contains(&(is_stick, action));
                    let threshold = if was_pressed { RELEASE_THRESHOLD } else { PRESS_THRESHOLD };
                    let is_pressed = tilt > threshold;
                    if is_pressed && !was_pressed {
                        self.tilted.push((is_stick, action));
                        pressed = self.handle(DeviceEvent::Pressed(action), now);
                    } else if was_pressed && !is_pressed {
                        self.tilted.retain(|tilted| *tilted != (is_stick, action));
                        self.handle(DeviceEvent::Released(action), now);
                    }
                }
                return pressed;
            }
            DeviceEvent::Unplugged => *self = Self::default(),
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stick_presses_once_however_it_jitters() {
        let mut tracker = PressTracker::default();
        let now = Instant::now();
        let tilt = |value| DeviceEvent::Axis {
            is_stick: true,
            ends: [GamepadAction::Left, GamepadAction::Right],
            value,
        };
        let values = [0.1, -0.2, 0.7, 0.5, 0.9, -0.8, -0.3, 0.05];
        let pressed: Vec<_> =
            values.into_iter().filter_map(|value| tracker.handle(tilt(value), now)).collect();
        assert_eq!(
            (pressed, tracker.due()),
            (vec![GamepadAction::Right, GamepadAction::Left], None)
        );
    }

    #[test]
    fn only_a_held_direction_repeats() {
        let mut tracker = PressTracker::default();
        let now = Instant::now();
        tracker.handle(DeviceEvent::Pressed(GamepadAction::Accept), now);
        assert_eq!(tracker.due(), None);
        tracker.handle(DeviceEvent::Pressed(GamepadAction::Down), now);
        assert_eq!(
            (tracker.due(), tracker.repeat(now)),
            (Some(now + FIRST_REPEAT), Some(GamepadAction::Down))
        );
        tracker.handle(DeviceEvent::Unplugged, now);
        assert_eq!(tracker.due(), None);
    }
}
