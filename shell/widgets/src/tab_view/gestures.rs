//! Decides which of a tab's links may open: one for each thing that the user did in it.

use std::time::{Duration, Instant};
use tab_protocol::input::InputEvent;

/// A tab may fetch something before it opens the link that was asked for.
const GESTURE_LIFE: Duration = Duration::from_secs(5);
const MAX_LINK_BYTES: usize = 32 << 10;

#[derive(Debug, PartialEq, Eq)]
pub enum Ruling {
    Open,
    Ask,
    Ignore,
}

#[derive(Default)]
pub struct Gestures {
    latest: Option<Instant>,
    unspent: Option<Instant>,
    /// The user has been asked about a link since their last gesture.
    has_asked: bool,
}

impl Gestures {
    /// Takes note of the input that is on its way to the tab.
    pub fn note(&mut self, events: &[InputEvent], now: Instant) {
        for event in events {
            match event {
                InputEvent::PointerButton { pressed: true, .. }
                | InputEvent::Key { pressed: true, .. }
                | InputEvent::Action { .. } => {
                    *self = Self { latest: Some(now), unspent: Some(now), has_asked: false }
                }
                // A slow click is one gesture, and counts from its end.
                InputEvent::PointerButton { .. } => {
                    (self.latest, self.unspent) = (Some(now), self.unspent.map(|_| now))
                }
                InputEvent::Copy | InputEvent::Cut => self.latest = Some(now),
                _ => {}
            }
        }
    }

    /// Whether the user has just done something in the tab.
    pub fn is_recent(&self, now: Instant) -> bool {
        self.latest.is_some_and(|at| now - at < GESTURE_LIFE)
    }

    /// Whether there is a gesture that nothing has been done for yet. It is then used up.
    pub fn spend(&mut self, now: Instant) -> bool {
        self.unspent.take().is_some_and(|at| now - at < GESTURE_LIFE)
    }

    /// A link can carry anything to anywhere, so a tab without the network always has to ask.
    pub fn rule(&mut self, link: &str, has_network: bool, now: Instant) -> Ruling {
        if link.len() > MAX_LINK_BYTES {
            return Ruling::Ignore;
        }
        let is_asked_for = self.spend(now);
        let starts_with = |scheme: &str| {
            link.get(..scheme.len()).is_some_and(|start| start.eq_ignore_ascii_case(scheme))
        };
        let is_harmless = ["http://", "https://", "mailto:"].into_iter().any(starts_with)
            && !link.contains(char::is_control);
        if is_asked_for && is_harmless && has_network {
            Ruling::Open
        } else if std::mem::replace(&mut self.has_asked, true) {
            Ruling::Ignore
        } else {
            Ruling::Ask
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Ruling::*, *};

    fn click(gestures: &mut Gestures, pressed: bool, at: Instant) {
        let event = serde_json::json!({"type": "pointer_button", "pos": [0, 0], "button": "primary", "pressed": pressed, "modifiers": {}});
        gestures.note(&[serde_json::from_value(event).unwrap()], at);
    }

    #[test]
    fn one_click_opens_one_web_link_and_asks_about_one_more() {
        let (mut gestures, now) = (Gestures::default(), Instant::now());
        click(&mut gestures, true, now);
        assert_eq!(gestures.rule("HTTPS://example.org/", true, now), Open);
        click(&mut gestures, false, now);
        assert_eq!(
            [(); 3].map(|()| gestures.rule("https://example.org/", true, now)),
            [Ask, Ignore, Ignore]
        );
        click(&mut gestures, true, now);
        assert_eq!(gestures.rule("mailto:a@example.org", true, now), Open);
    }

    #[test]
    fn anything_else_is_asked_about() {
        let now = Instant::now();
        for link in [
            "file:///etc/passwd",
            "steam://run/1",
            "/bin/sh",
            " https://a",
            "https://a\nb",
            "httpé",
        ] {
            let mut gestures = Gestures::default();
            click(&mut gestures, true, now);
            assert_eq!(gestures.rule(link, true, now), Ask, "{link}");
        }
        let mut gestures = Gestures::default();
        click(&mut gestures, true, now);
        assert_eq!(gestures.rule("https://example.org/", true, now + GESTURE_LIFE), Ask);
        click(&mut gestures, true, now);
        assert_eq!(gestures.rule("https://example.org/", false, now), Ask);
    }
}
