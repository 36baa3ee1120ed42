//! Turning buttons and sticks into presses, with a direction repeating while it is held.

use std::time::{Duration, Instant};

const FIRST_REPEAT: Duration = Duration::from_millis(400);
const NEXT_REPEAT: Duration = Duration::from_millis(120);
/// A stick presses beyond the first and lets go within the second, so that jitter does neither.
const TILT: [f32; 2] = [0.6, 0.4];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Press {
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

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Signal {
    Button(Press, bool),
    /// From -1 for the first direction to 1 for the second. A stick's and a pad's are kept apart.
    Axis {
        is_stick: bool,
        ends: [Press; 2],
        value: f32,
    },
    Unplugged,
}

#[derive(Default)]
pub struct Presses {
    /// The directions in which an axis is pushed, and whether it is a stick's.
    tilted: Vec<(bool, Press)>,
    /// With when it next repeats.
    held: Option<(Press, Instant)>,
}

impl Presses {
    /// When to call [`Self::repeat`]. `None` while nothing is held, so an idle pad costs nothing.
    pub fn due(&self) -> Option<Instant> {
        self.held.map(|(_, due)| due)
    }

    pub fn repeat(&mut self, now: Instant) -> Option<Press> {
        let (press, due) = self.held.as_mut()?;
        *due = now + NEXT_REPEAT;
        Some(*press)
    }

    pub fn take(&mut self, signal: Signal, now: Instant) -> Option<Press> {
        match signal {
            Signal::Button(press, true) => {
                let repeats = !matches!(press, Press::Accept | Press::Back | Press::Details);
                self.held = repeats.then_some((press, now + FIRST_REPEAT));
                return Some(press);
            }
            Signal::Button(press, false) => drop(self.held.take_if(|(held, _)| *held == press)),
            Signal::Axis { is_stick, ends, value } => {
                let mut pressed = None;
                for (press, tilt) in ends.into_iter().zip([-value, value]) {
                    let was = self.tilted.contains(&(is_stick, press));
                    let is = tilt > TILT[usize::from(was)];
                    if is != was {
                        self.tilted.retain(|tilted| *tilted != (is_stick, press));
                        self.tilted.extend(is.then_some((is_stick, press)));
                        pressed = self.take(Signal::Button(press, is), now).or(pressed);
                    }
                }
                return pressed;
            }
            Signal::Unplugged => *self = Self::default(),
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stick_presses_once_however_it_jitters() {
        let (mut presses, now) = (Presses::default(), Instant::now());
        let tilt =
            |value| Signal::Axis { is_stick: true, ends: [Press::Left, Press::Right], value };
        let values = [0.1, -0.2, 0.7, 0.5, 0.9, -0.8, -0.3, 0.05];
        let pressed: Vec<_> =
            values.into_iter().filter_map(|value| presses.take(tilt(value), now)).collect();
        assert_eq!((pressed, presses.due()), (vec![Press::Right, Press::Left], None));
    }

    #[test]
    fn only_a_held_direction_repeats() {
        let (mut presses, now) = (Presses::default(), Instant::now());
        presses.take(Signal::Button(Press::Accept, true), now);
        assert_eq!(presses.due(), None);
        presses.take(Signal::Button(Press::Down, true), now);
        assert_eq!(
            (presses.due(), presses.repeat(now)),
            (Some(now + FIRST_REPEAT), Some(Press::Down))
        );
        presses.take(Signal::Unplugged, now);
        assert_eq!(presses.due(), None);
    }
}
