//! Counts the time for which the computer is awake.

use std::time::{Duration, Instant};

/// How often the clock must be advanced.
pub const TICK: Duration = Duration::from_secs(5);
/// A longer gap between two ticks means that the computer slept.
const LONGEST_GAP: Duration = Duration::from_secs(30);

/// A stopwatch that skips sleep. [`Instant`] alone does not: on Windows it runs on meanwhile.
pub struct PlayClock {
    last_tick: Instant,
    elapsed: Duration,
}

impl PlayClock {
    pub fn new(now: Instant) -> Self {
        Self { last_tick: now, elapsed: Duration::ZERO }
    }

    /// Returns the time counted so far.
    pub fn advance(&mut self, now: Instant) -> Duration {
        let gap = now.duration_since(std::mem::replace(&mut self.last_tick, now));
        self.elapsed += if gap > LONGEST_GAP { TICK } else { gap };
        self.elapsed
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_night_of_sleep_counts_as_one_tick() {
        let start = Instant::now();
        let mut clock = PlayClock::new(start);
        let counted = [5, 17, 30_000, 30_002]
            .map(|seconds| clock.advance(start + Duration::from_secs(seconds)).as_secs());
        assert_eq!(counted, [5, 17, 22, 24]);
    }
}
