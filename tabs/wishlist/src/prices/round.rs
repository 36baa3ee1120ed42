//! What a step of the checks works with, and what it reports.

use jiff::Timestamp;
use std::sync::Arc;
use std::time::Duration;
use tab_contracts::{PriceSource, PriceSourceInfo, SourceTerms};

use super::alerts::{Alert, Reason};
use super::schedule::Schedule;
use crate::model::{FRESH_FOR, Item, ItemId};
use crate::store::{Settings, Store};

/// A price source, and what it says of itself.
#[derive(Clone)]
pub struct Source {
    pub service: Arc<dyn PriceSource>,
    pub info: PriceSourceInfo,
    pub terms: SourceTerms,
}

impl Source {
    /// The sources that answer, and a sentence about each that does not.
    pub fn describe_all(services: Vec<Arc<dyn PriceSource>>) -> (Vec<Self>, Vec<String>) {
        let (mut sources, mut problems) = (Vec::new(), Vec::new());
        for service in services {
            match service.describe().and_then(|info| Ok((info, service.terms()?))) {
                Ok((info, terms)) => sources.push(Self { service, info, terms }),
                Err(error) => problems.push(format!("A price source failed: {error}")),
            }
        }
        sources.sort_by_key(|it| (it.terms.is_on_request_only, it.terms.is_opt_in));
        (sources, problems)
    }

    pub fn is_in_rounds(&self, settings: &Settings) -> bool {
        !self.terms.is_on_request_only && settings.includes(&self.info.name, self.terms.is_opt_in)
    }

    pub fn can_price(&self, item: &Item) -> bool {
        item.wish.steam_appid.is_some() || !self.info.needs_steam_appid
    }
}

/// What the price checks are doing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Status {
    /// Prices and titles still to ask for, from services that are answering.
    pub pending: usize,
    /// One sentence for each service that is not.
    pub problems: Vec<String>,
    /// The sources by name, while checks are on.
    pub sources: Vec<(String, SourceTerms)>,
    /// The items that the user has asked a source about, until it answers.
    pub asking: Vec<ItemId>,
    /// Why the last such question about an item got no answer.
    pub unanswered: Vec<(ItemId, String)>,
}

/// What one step did.
#[derive(Debug, Default)]
pub struct Step {
    /// When to step again. `None` while there is nothing to keep up to date.
    pub wait: Option<Duration>,
    pub status: Status,
    pub alerts: Vec<Alert>,
}

/// One step's circumstances, and what comes of it.
pub(super) struct Round<'a> {
    pub store: &'a Store,
    pub country: &'a str,
    pub now: Timestamp,
    pub events: Vec<(ItemId, Reason)>,
    pub requested: Option<Timestamp>,
    pub step: Step,
}

impl Round<'_> {
    pub fn is_fresh(&self, then: Timestamp) -> bool {
        self.now.duration_since(then) <= FRESH_FOR
    }

    /// Whether the user may have asked for a check since. Stored times are whole seconds.
    pub fn is_superseded(&self, then: Timestamp) -> bool {
        self.requested.is_some_and(|it| then.as_second() <= it.as_second())
    }

    pub fn wake_after(&mut self, wait: Duration) {
        self.step.wait = Some(self.step.wait.map_or(wait, |other| other.min(wait)));
    }

    pub fn report(&mut self, service: &str, schedule: &Schedule, pending: usize) {
        if pending == 0 {
            return;
        }
        self.wake_after(schedule.wait(self.now));
        let status = &mut self.step.status;
        match schedule.problem.as_ref().map(|why| format!("{service}: {why}")) {
            Some(problem) if status.problems.contains(&problem) => {}
            Some(problem) => status.problems.push(problem),
            None => status.pending += pending,
        }
    }
}
