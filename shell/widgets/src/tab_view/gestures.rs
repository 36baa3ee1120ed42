//! Tracks the user's clicks and key presses in a tab. Each such gesture lets the tab open one link
//! or read the clipboard once.

use std::time::{Duration, Instant};
use tab_protocol::input::InputEvent;

/// How long a gesture stays valid. A tab may need to fetch something before it opens the link.
const GESTURE_TIMEOUT: Duration = Duration::from_secs(5);
const MAX_LINK_BYTES: usize = 32 << 10;

/// Whether the event is a click, a key press or a screen reader's action.
pub fn is_gesture(event: &InputEvent) -> bool {
    matches!(
        event,
        InputEvent::PointerButton { .. }
            | InputEvent::Key { pressed: true, .. }
            | InputEvent::Action { .. }
    )
}

/// How to handle a tab's request to open a link.
#[derive(Debug, PartialEq, Eq)]
pub enum LinkDecision {
    Open,
    Ask,
    Ignore,
}

/// The user's recent gestures in one tab.
#[derive(Default)]
pub struct GestureTracker {
    latest: Option<Instant>,
    /// The time of the latest gesture, unless it has been consumed.
    unused: Option<Instant>,
    /// Whether the user has been asked about a link since their last gesture.
    has_asked: bool,
}

impl GestureTracker {
    /// Records the gestures among the events that are being sent to the tab.
    pub fn record(&mut self, events: &[InputEvent], now: Instant) {
        for event in events {
            match event {
                InputEvent::PointerButton { pressed: true, .. }
                | InputEvent::Key { pressed: true, .. }
                | InputEvent::Action { .. } => {
                    *self = Self { latest: Some(now), unused: Some(now), has_asked: false }
                }
                // A press and its release are one gesture, which is timed from the release.
                InputEvent::PointerButton { .. } => {
                    self.latest = Some(now);
                    if self.unused.is_some() {
                        self.unused = Some(now);
                    }
                }
                InputEvent::Copy | InputEvent::Cut => self.latest = Some(now),
                _ => {}
            }
        }
    }

    /// Whether the user has just done something in the tab.
    pub fn is_recent(&self, now: Instant) -> bool {
        self.latest.is_some_and(|at| now - at < GESTURE_TIMEOUT)
    }

    /// Consumes the latest gesture. Returns whether it was recent and still unused.
    pub fn consume(&mut self, now: Instant) -> bool {
        self.unused.take().is_some_and(|at| now - at < GESTURE_TIMEOUT)
    }

    /// A link can send any data to any server, so a tab without network access always needs the
    /// user's confirmation.
    pub fn decide_link(&mut self, link: &str, has_network: bool, now: Instant) -> LinkDecision {
        if link.len() > MAX_LINK_BYTES {
            return LinkDecision::Ignore;
        }
        let has_gesture = self.consume(now);
        let starts_with = |scheme: &str| {
            link.get(..scheme.len()).is_some_and(|start| start.eq_ignore_ascii_case(scheme))
        };
        let is_harmless = ["http://", "https://", "mailto:"].into_iter().any(starts_with)
            && !link.contains(char::is_control);
        if has_gesture && is_harmless && has_network {
            LinkDecision::Open
        } else if std::mem::replace(&mut self.has_asked, true) {
            LinkDecision::Ignore
        } else {
            LinkDecision::Ask
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{LinkDecision::*, *};

    fn click(gestures: &mut GestureTracker, pressed: bool, at: Instant) {
        let event = serde_json::json!({"type": "pointer_button", "pos": [0, 0], "button": "primary", "pressed": pressed, "modifiers": {}});
        gestures.record(&[serde_json::from_value(event).unwrap()], at);
    }

    #[test]
    fn one_click_opens_one_web_link_and_asks_about_one_more() {
        let mut gestures = GestureTracker::default();
        let now = Instant::now();
        click(&mut gestures, true, now);
        assert_eq!(gestures.decide_link("HTTPS://example.org/", true, now), Open);
        click(&mut gestures, false, now);
        assert_eq!(
            [(); 3].map(|()| gestures.decide_link("https://example.org/", true, now)),
            [Ask, Ignore, Ignore]
        );
        click(&mut gestures, true, now);
        assert_eq!(gestures.decide_link("mailto:a@example.org", true, now), Open);
    }

    #[test]
    fn other_links_need_confirmation() {
        let now = Instant::now();
        for link in [
            "file:///etc/passwd",
            "steam://run/1",
            "/bin/sh",
            " https://a",
            "https://a\nb",
            "httpé",
        ] {
            let mut gestures = GestureTracker::default();
            click(&mut gestures, true, now);
            assert_eq!(gestures.decide_link(link, true, now), Ask, "{link}");
        }
        let mut gestures = GestureTracker::default();
        click(&mut gestures, true, now);
        assert_eq!(gestures.decide_link("https://example.org/", true, now + GESTURE_TIMEOUT), Ask);
        click(&mut gestures, true, now);
        assert_eq!(gestures.decide_link("https://example.org/", false, now), Ask);
    }
}
