//! Tracks when a service may be called again after an error or a rate limit.

use jiff::Timestamp;
use std::time::Duration;
use tab_contracts::Paced;

use tab_kit::http::{Backoff, HttpError};

/// The earliest time for the next request to one service.
#[derive(Default)]
pub struct RetrySchedule {
    next_attempt: Timestamp,
    backoff: Backoff,
    /// The last request's error. A normal rate limit wait is not an error.
    pub last_error: Option<String>,
}

impl RetrySchedule {
    pub fn is_due(&self, now: Timestamp) -> bool {
        now >= self.next_attempt
    }

    pub fn wait(&self, now: Timestamp) -> Duration {
        self.next_attempt.duration_since(now).try_into().unwrap_or_default()
    }

    /// Returns a successful response's value. For an error, records it and schedules the retry.
    pub fn record_response<T>(
        &mut self,
        response: Result<T, HttpError>,
        now: Timestamp,
    ) -> Option<T> {
        let error = match response {
            Ok(answer) => {
                *self = Self::default();
                return Some(answer);
            }
            Err(error) => error,
        };
        self.last_error = if error.short_wait().is_some() { None } else { Some(error.to_string()) };
        let wait = match error {
            HttpError::RateLimited(wait) => wait.max(Duration::from_millis(50)),
            _ => self.backoff.next_delay(),
        };
        self.next_attempt = now.checked_add(wait).unwrap_or(Timestamp::MAX);
        None
    }
}

/// Converts a price source's result into the form that the built-in clients return.
pub fn from_paced<T>(response: tab_sdk::Result<Paced<T>>) -> Result<T, HttpError> {
    match response {
        Ok(Paced::Ready(answer)) => Ok(answer),
        Ok(Paced::Wait { milliseconds }) => {
            Err(HttpError::RateLimited(Duration::from_millis(milliseconds)))
        }
        Err(error) => Err(HttpError::Other(error.to_string())),
    }
}
