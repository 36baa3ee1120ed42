//! Decides which request to send to which service, and when. The caller supplies the current time.

use jiff::Timestamp;
use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use super::alerts;
use super::failure::Failure;
use super::page_checker::{PageChecker, fetch_missing_page};
use super::retry_schedule::RetrySchedule;
use super::source::DescribedSource;
use super::source_checker::SourceChecker;
use super::step::{StepContext, StepResult};
use crate::database::{Database, Settings};
use crate::error::{Error, Result};
use crate::model::{ItemId, STEAM};
use crate::ownership::Ownership;
use crate::services::Steam;
use crate::steam_wishlist;

/// How often to look for stale prices. Polling is needed because prices age by the wall clock,
/// which keeps running while the computer sleeps.
const IDLE_INTERVAL: Duration = Duration::from_secs(600);

/// The state of all checks. Call [`Self::step`] repeatedly to run them.
#[derive(Default)]
pub struct Checker {
    source_checkers: HashMap<String, SourceChecker>,
    pages: PageChecker,
    sync_schedule: RetrySchedule,
    is_sync_requested: bool,
    /// When the user last requested a check.
    manual_check_at: Option<Timestamp>,
    /// The lookups that the user has requested, as an item and a source's name.
    lookups: Vec<(ItemId, String)>,
    failed_lookups: Vec<(ItemId, Failure)>,
}

impl Checker {
    /// Makes every price due. The sources' own rate limits still apply.
    pub fn check_now(&mut self, now: Timestamp) {
        let lookups = std::mem::take(&mut self.lookups);
        *self = Self {
            manual_check_at: Some(now),
            is_sync_requested: true,
            lookups,
            ..Self::default()
        };
    }

    /// Queues a lookup of one item with one source, even if that source is not checked
    /// periodically.
    pub fn request_lookup(&mut self, item: ItemId, source: String) {
        self.failed_lookups.retain(|(id, _)| *id != item);
        self.source_checkers.entry(source.clone()).or_default().schedule = RetrySchedule::default();
        if !self.lookups.contains(&(item, source.clone())) {
            self.lookups.push((item, source));
        }
    }

    /// Sends each service the next request that is due, and collects the resulting alerts.
    pub fn step(
        &mut self,
        database: &Database,
        settings: &Settings,
        steam: &Steam,
        sources: &[DescribedSource],
        load_ownership: &dyn Fn() -> Arc<Ownership>,
        now: Timestamp,
    ) -> Result<StepResult> {
        let country = settings.country_for_titles();
        let mut context = StepContext {
            database,
            country,
            now,
            events: Vec::new(),
            manual_check_at: self.manual_check_at,
            may_fetch_pages: settings.sources.get(STEAM) != Some(&false),
            has_withheld_price: false,
            result: StepResult::default(),
        };
        let has_lookups = !self.lookups.is_empty();
        self.sync_followed(&mut context, settings, steam)?;
        // Pages come before prices, because a search by title needs the game's year.
        if settings.checks_steam() {
            self.pages.advance(&mut context, steam)?;
        }
        self.run_lookups(&mut context, steam, sources)?;
        if settings.active_country().is_some() {
            context.wake_after(IDLE_INTERVAL);
            for source in sources.iter().filter(|source| source.is_checked_periodically(settings)) {
                let source_checker =
                    self.source_checkers.entry(source.info.name.clone()).or_default();
                let pending = source_checker.advance(&mut context, source)?;
                context.report(&source.info.name, &source_checker.schedule, pending);
            }
        } else if !has_lookups {
            self.source_checkers = HashMap::new();
            self.pages = PageChecker::default();
            return Ok(context.result);
        }
        self.pages.is_blocking_prices |= context.has_withheld_price;
        let StepContext { mut result, events, .. } = context;
        result.status.sources =
            sources.iter().map(|it| (it.info.name.clone(), it.terms.clone())).collect();
        result.status.pending_lookups = self.lookups.iter().map(|(id, _)| *id).collect();
        result.status.failed_lookups = self.failed_lookups.clone();
        result.alerts = alerts::collect(database, events, load_ownership, now)?;
        Ok(result)
    }

    /// Syncs with the followed Steam wishlist, if that is due.
    fn sync_followed(
        &mut self,
        context: &mut StepContext,
        settings: &Settings,
        steam: &Steam,
    ) -> Result<()> {
        if settings.followed.is_none() {
            return Ok(());
        }
        // The stored settings have the latest sync time, which `settings` may not.
        let Some(followed) = context.database.snapshot().settings.followed.clone() else {
            return Ok(());
        };
        context.wake_after(IDLE_INTERVAL);
        if context.is_fresh(followed.synced) && !self.is_sync_requested {
            return Ok(());
        }
        if self.sync_schedule.is_due(context.now) {
            let response = match steam_wishlist::sync(
                context.database,
                steam,
                followed.account,
                context.now,
            ) {
                Err(Error::Steam(error)) => Err(error),
                done => Ok(done?),
            };
            if self.sync_schedule.record_response(response, context.now).is_some() {
                self.is_sync_requested = false;
                return Ok(());
            }
        }
        context.report("Steam wishlist", &self.sync_schedule, 1);
        Ok(())
    }

    /// Runs the lookups that the user requested. A failed lookup is not retried automatically.
    fn run_lookups(
        &mut self,
        context: &mut StepContext,
        steam: &Steam,
        sources: &[DescribedSource],
    ) -> Result<()> {
        for (id, name) in std::mem::take(&mut self.lookups) {
            let Some(source) = sources.iter().find(|source| source.info.name == name) else {
                continue;
            };
            let mut page_failure = None;
            if context.may_fetch_pages && !source.info.needs_steam_appid {
                page_failure = fetch_missing_page(context, steam, id)?;
            }
            let snapshot = context.database.snapshot();
            let Some(item) = snapshot.get(id) else { continue };
            let source_checker = self.source_checkers.entry(name.clone()).or_default();
            if source_checker.schedule.is_due(context.now)
                && source_checker.request_prices(context, source, &[item])?
            {
                if context.has_withheld_price {
                    self.failed_lookups.extend(page_failure.map(|failure| (id, failure)));
                }
                continue;
            }
            if let Some(reason) = &source_checker.schedule.last_error {
                self.failed_lookups.push((id, Failure::of_service(&name, reason)));
            } else {
                context.report(&name, &source_checker.schedule, 1);
                self.lookups.push((id, name));
            }
        }
        Ok(())
    }
}
