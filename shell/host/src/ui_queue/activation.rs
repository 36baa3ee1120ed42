//! Tracks which plugin the user is working with, so that no other can take the keyboard.
//!
//! Browsers call this user activation. A plugin has it from the user's click or key in one of its
//! tabs, or from one of its palette actions, until the user's next input elsewhere.

use parking_lot::Mutex;
use std::time::{Duration, Instant};

/// A plugin may need to make a call before it opens a tab, and calls may take this long.
const TIMEOUT: Duration = Duration::from_secs(10);

/// The plugin that got the user's latest input, and when.
#[derive(Default)]
pub struct UserActivation(Mutex<Option<(String, Instant)>>);

impl UserActivation {
    pub fn give_to(&self, plugin: &str, now: Instant) {
        *self.0.lock() = Some((plugin.into(), now));
    }

    pub fn clear(&self) {
        *self.0.lock() = None;
    }

    pub fn is_held_by(&self, plugin: &str, now: Instant) -> bool {
        self.0
            .lock()
            .as_ref()
            .is_some_and(|(holder, since)| holder == plugin && now - *since < TIMEOUT)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_latest_input_counts_and_only_for_a_while() {
        let activation = UserActivation::default();
        let now = Instant::now();
        activation.give_to("a", now);
        activation.give_to("b", now);
        assert!(!activation.is_held_by("a", now));
        assert!(activation.is_held_by("b", now));
        assert!(!activation.is_held_by("b", now + TIMEOUT));
    }
}
