//! The inputs and results of one step of the price checker.

use jiff::Timestamp;
use std::time::Duration;
use tab_contracts::SourceTerms;

use super::alerts::{Alert, AlertReason};
use super::failure::{Failure, failure_messages};
use super::retry_schedule::RetrySchedule;
use crate::database::Database;
use crate::model::{ItemId, PRICE_MAX_AGE};

/// The state of the price checks, for display.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CheckStatus {
    /// The number of prices and titles still to fetch from working services.
    pub pending: usize,
    pub failures: Vec<Failure>,
    /// The sources by name, while checks are on.
    pub sources: Vec<(String, SourceTerms)>,
    /// The items for which a lookup that the user requested is still running.
    pub pending_lookups: Vec<ItemId>,
    /// The error for each item whose last lookup failed.
    pub failed_lookups: Vec<(ItemId, Failure)>,
}

impl CheckStatus {
    pub fn errors(&self) -> Vec<String> {
        failure_messages(&self.failures)
    }

    /// Whether the source's prices cannot be updated, so that even a recent one needs its age.
    pub fn is_failing(&self, source: &str) -> bool {
        self.failures.iter().any(|it| it.service.as_deref().is_none_or(|name| name == source))
    }
}

/// The result of one step.
#[derive(Debug, Default)]
pub struct StepResult {
    /// How long to wait before the next step. `None` if there is nothing to keep up to date.
    pub wait: Option<Duration>,
    pub status: CheckStatus,
    pub alerts: Vec<Alert>,
}

/// The inputs of one step, and the results that it has collected so far.
pub(super) struct StepContext<'a> {
    pub database: &'a Database,
    pub country: &'a str,
    pub now: Timestamp,
    /// Releases and new lows, which become alerts if the user wants them.
    pub events: Vec<(ItemId, AlertReason)>,
    /// When the user last requested a check.
    pub manual_check_at: Option<Timestamp>,
    /// Whether Steam may be asked for pages, whose years tell a game from its remake.
    pub may_fetch_pages: bool,
    /// Whether a price was left out because the game's page is still missing.
    pub has_withheld_price: bool,
    pub result: StepResult,
}

impl StepContext<'_> {
    pub fn is_fresh(&self, then: Timestamp) -> bool {
        self.now.duration_since(then) <= PRICE_MAX_AGE
    }

    /// Whether the user may have requested a check after `then`. Stored times are whole seconds, so
    /// the same second counts.
    pub fn predates_manual_check(&self, then: Timestamp) -> bool {
        self.manual_check_at.is_some_and(|it| then.as_second() <= it.as_second())
    }

    /// Makes the next step run after at most `wait`.
    pub fn wake_after(&mut self, wait: Duration) {
        self.result.wait = Some(self.result.wait.map_or(wait, |other| other.min(wait)));
    }

    /// Adds a service's remaining work, or its error, to the status, and schedules the next step.
    pub fn report(&mut self, service: &str, schedule: &RetrySchedule, pending: usize) {
        if pending == 0 {
            return;
        }
        self.wake_after(schedule.wait(self.now));
        let status = &mut self.result.status;
        match &schedule.last_error {
            Some(reason) => status.failures.push(Failure::of_service(service, reason)),
            None => status.pending += pending,
        }
    }
}
