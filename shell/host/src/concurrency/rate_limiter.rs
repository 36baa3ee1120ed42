//! Limits how often something may happen, by counting events in fixed periods.

use std::time::{Duration, Instant};

/// Whether an event is within a [`RateLimiter`]'s limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub enum RateDecision {
    Allowed,
    /// The limit is exceeded. The next period starts after `retry_after`.
    Limited {
        retry_after: Duration,
    },
}

impl RateDecision {
    pub fn is_allowed(self) -> bool {
        self == Self::Allowed
    }

    pub fn is_limited(self) -> bool {
        !self.is_allowed()
    }
}

/// Allows `limit` events in each `period`.
pub struct RateLimiter {
    limit: u32,
    period: Duration,
    period_start: Instant,
    /// The events in this period, including those beyond the limit.
    count: u32,
}

impl RateLimiter {
    pub fn new(limit: u32, period: Duration) -> Self {
        Self { limit, period, period_start: Instant::now(), count: 0 }
    }

    /// Counts one event, and decides whether it is within the limit.
    pub fn acquire(&mut self) -> RateDecision {
        if self.period_start.elapsed() >= self.period {
            self.period_start = Instant::now();
            self.count = 0;
        }
        self.count = self.count.saturating_add(1);
        if self.count <= self.limit {
            return RateDecision::Allowed;
        }
        let retry_after = self.period.saturating_sub(self.period_start.elapsed());
        RateDecision::Limited { retry_after }
    }

    /// Whether the last event was the first in its period to exceed the limit. This lets a caller
    /// warn only once in each period.
    pub fn has_just_run_out(&self) -> bool {
        self.count == self.limit + 1
    }
}
