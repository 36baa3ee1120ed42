//! Keeps requests to a store within its rate limit.

use std::time::{Duration, Instant};

const FIRST_BACKOFF: Duration = Duration::from_secs(60);
const LONGEST_BACKOFF: Duration = Duration::from_secs(3600);
/// A longer `Retry-After` is taken for a mistake.
const LONGEST_REQUESTED: Duration = Duration::from_secs(24 * 3600);

/// A wait that doubles with each failure in a row.
#[derive(Debug, Default)]
pub struct Backoff {
    last: Duration,
}

impl Backoff {
    pub fn failed(&mut self) -> Duration {
        self.last = (self.last * 2).clamp(FIRST_BACKOFF, LONGEST_BACKOFF);
        self.last
    }

    pub fn succeeded(&mut self) {
        self.last = Duration::ZERO;
    }
}

/// Spaces requests evenly. Unlike a burst allowance, that still holds across a restart.
#[derive(Debug)]
pub struct Pace {
    spacing: Duration,
    next: Option<Instant>,
    backoff: Backoff,
}

impl Pace {
    pub fn new(spacing: Duration) -> Self {
        Self { spacing, next: None, backoff: Backoff::default() }
    }

    /// Takes the turn to send a request, or says how long until there is one.
    pub fn take_turn(&mut self, now: Instant) -> Result<(), Duration> {
        if let Some(next) = self.next.filter(|next| *next > now) {
            return Err(next - now);
        }
        self.next = Some(now + self.spacing);
        Ok(())
    }

    /// The store said "too many requests". Returns how long to stay away.
    pub fn refused(&mut self, now: Instant, requested: Option<Duration>) -> Duration {
        let requested = requested.unwrap_or_default().min(LONGEST_REQUESTED);
        let wait = self.backoff.failed().max(requested);
        self.next = Some(now + wait);
        wait
    }

    pub fn answered(&mut self) {
        self.backoff.succeeded();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_eager_caller_stays_under_two_hundred_requests_in_five_minutes() {
        let (mut pace, start) = (Pace::new(super::super::steam::STORE_SPACING), Instant::now());
        let moments = (0..=3000).map(|tenth| start + Duration::from_millis(tenth * 100));
        let sent = moments.filter(|now| pace.take_turn(*now).is_ok()).count();
        assert!((180..200).contains(&sent), "{sent}");
    }

    #[test]
    fn refusals_double_the_wait_until_one_is_answered() {
        let (mut pace, now) = (Pace::new(Duration::ZERO), Instant::now());
        let minutes: Vec<_> = (0..8).map(|_| pace.refused(now, None).as_secs() / 60).collect();
        assert_eq!(minutes, [1, 2, 4, 8, 16, 32, 60, 60]);
        assert_eq!(pace.take_turn(now), Err(LONGEST_BACKOFF));
        pace.answered();
        assert_eq!(pace.refused(now, None), FIRST_BACKOFF);
        assert_eq!(pace.refused(now, Some(Duration::MAX)), LONGEST_REQUESTED);
    }
}
