//! Keeps requests to a service within its rate limit.

use std::time::{Duration, Instant};

const MIN_BACKOFF: Duration = Duration::from_secs(60);
const MAX_BACKOFF: Duration = Duration::from_secs(3600);
/// A longer `Retry-After` is assumed to be a mistake, and is capped.
const MAX_RETRY_AFTER: Duration = Duration::from_secs(24 * 3600);

/// A wait that doubles with each failure in a row, from a minute to an hour.
#[derive(Debug, Default)]
pub struct Backoff {
    last: Duration,
}

impl Backoff {
    /// Records a failure, and returns how long to wait.
    pub fn next_delay(&mut self) -> Duration {
        self.last = (self.last * 2).clamp(MIN_BACKOFF, MAX_BACKOFF);
        self.last
    }

    /// Records a success.
    pub fn reset(&mut self) {
        self.last = Duration::ZERO;
    }
}

/// Spaces requests evenly. Unlike a token bucket, this needs no saved state to stay within the
/// limit across a restart.
#[derive(Debug)]
pub struct RateLimiter {
    min_interval: Duration,
    next: Option<Instant>,
    backoff: Backoff,
}

impl RateLimiter {
    pub fn new(min_interval: Duration) -> Self {
        Self { min_interval, next: None, backoff: Backoff::default() }
    }

    /// Reserves a request, or returns how long to wait until one is allowed.
    pub fn try_acquire(&mut self, now: Instant) -> Result<(), Duration> {
        if let Some(next) = self.next.filter(|next| *next > now) {
            return Err(next - now);
        }
        self.next = Some(now + self.min_interval);
        Ok(())
    }

    /// Records a "too many requests" response. Returns how long requests are now blocked.
    pub fn record_throttled(&mut self, now: Instant, requested: Option<Duration>) -> Duration {
        let requested = requested.unwrap_or_default().min(MAX_RETRY_AFTER);
        let wait = self.backoff.next_delay().max(requested);
        self.next = Some(now + wait);
        wait
    }

    pub fn record_success(&mut self) {
        self.backoff.reset();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_eager_caller_stays_under_two_hundred_requests_in_five_minutes() {
        let mut rate_limiter = RateLimiter::new(Duration::from_millis(1600));
        let start = Instant::now();
        let moments = (0..=3000).map(|tenth| start + Duration::from_millis(tenth * 100));
        let sent = moments.filter(|now| rate_limiter.try_acquire(*now).is_ok()).count();
        assert!((180..200).contains(&sent), "{sent}");
    }

    #[test]
    fn throttling_doubles_the_wait_until_a_request_succeeds() {
        let mut rate_limiter = RateLimiter::new(Duration::ZERO);
        let now = Instant::now();
        let minutes: Vec<_> =
            (0..8).map(|_| rate_limiter.record_throttled(now, None).as_secs() / 60).collect();
        assert_eq!(minutes, [1, 2, 4, 8, 16, 32, 60, 60]);
        assert_eq!(rate_limiter.try_acquire(now), Err(MAX_BACKOFF));
        rate_limiter.record_success();
        assert_eq!(rate_limiter.record_throttled(now, None), MIN_BACKOFF);
        assert_eq!(rate_limiter.record_throttled(now, Some(Duration::MAX)), MAX_RETRY_AFTER);
    }
}
