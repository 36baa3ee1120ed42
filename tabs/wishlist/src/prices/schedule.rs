//! When a service may be asked next, and why not sooner.

use jiff::Timestamp;
use std::time::Duration;
use tab_contracts::Paced;

use crate::services::{Backoff, Failure};

#[derive(Default)]
pub struct Schedule {
    resume: Timestamp,
    backoff: Backoff,
    /// What went wrong last time, unless that was only pacing.
    pub problem: Option<String>,
}

impl Schedule {
    pub fn is_due(&self, now: Timestamp) -> bool {
        now >= self.resume
    }

    pub fn wait(&self, now: Timestamp) -> Duration {
        self.resume.duration_since(now).try_into().unwrap_or_default()
    }

    /// Takes the answer out of a reply, or notes why there is none and when to ask again.
    pub fn settle<T>(&mut self, reply: Result<T, Failure>, now: Timestamp) -> Option<T> {
        let failure = match reply {
            Ok(answer) => {
                *self = Self::default();
                return Some(answer);
            }
            Err(failure) => failure,
        };
        self.problem = failure.turn().is_none().then(|| failure.to_string());
        let wait = match failure {
            Failure::Wait(wait) => wait.max(Duration::from_millis(50)),
            _ => self.backoff.failed(),
        };
        self.resume = now.checked_add(wait).unwrap_or(Timestamp::MAX);
        None
    }
}

/// A price source's reply, in the terms of our own services.
pub fn unpaced<T>(reply: tab_sdk::Result<Paced<T>>) -> Result<T, Failure> {
    match reply {
        Ok(Paced::Ready(answer)) => Ok(answer),
        Ok(Paced::Wait { milliseconds }) => Err(Failure::Wait(Duration::from_millis(milliseconds))),
        Err(error) => Err(Failure::Other(error.to_string())),
    }
}
