use std::time::{Duration, Instant};

/// Allows so many things in each period.
pub struct RateLimiter {
    limit: u32,
    period: Duration,
    start: Instant,
    used: u32,
}

impl RateLimiter {
    pub fn new(limit: u32, period: Duration) -> Self {
        Self { limit, period, start: Instant::now(), used: 0 }
    }

    /// Counts one. Beyond the limit, returns the time left in the period.
    pub fn spend(&mut self) -> Option<Duration> {
        if self.start.elapsed() >= self.period {
            (self.start, self.used) = (Instant::now(), 0);
        }
        self.used = self.used.saturating_add(1);
        (self.used > self.limit).then(|| self.period.saturating_sub(self.start.elapsed()))
    }

    pub fn has_just_run_out(&self) -> bool {
        self.used == self.limit + 1
    }
}
