//! Keeps titles, covers and release dates up to date with Steam.

use jiff::{SignedDuration, Timestamp};
use std::collections::HashMap;

use super::alerts::AlertReason;
use super::failure::Failure;
use super::retry_schedule::RetrySchedule;
use super::step::StepContext;
use crate::error::Result;
use crate::model::{Item, ItemId, STEAM, SteamApp};
use crate::services::{BATCH_SIZE, Steam};
use tab_kit::http::{HttpError, with_retries};

/// A released game's page seldom changes.
const RELEASED_PAGE_MAX_AGE: SignedDuration = SignedDuration::from_hours(30 * 24);

/// The progress of fetching store pages from Steam.
#[derive(Default)]
pub struct PageChecker {
    batches: RetrySchedule,
    /// The schedule of the older service, which gives one title per request while batches fail.
    fallback: RetrySchedule,
    /// When each app was last in a successful batch.
    in_batch: HashMap<u32, Timestamp>,
    /// When each app was last requested from the older service.
    in_fallback: HashMap<u32, Timestamp>,
    /// Whether another store's price waits for a page. Only then is a failing batch an error.
    pub is_blocking_prices: bool,
}

impl PageChecker {
    /// Sends at most one request to each service, and reports the remaining work.
    pub fn advance(&mut self, context: &mut StepContext, steam: &Steam) -> Result<()> {
        self.in_batch.retain(|_, then| context.is_fresh(*then));
        self.in_fallback.retain(|_, then| context.is_fresh(*then));
        let snapshot = context.database.snapshot();
        let due = snapshot.items.iter().filter(|item| is_due(context, item));
        let due: Vec<_> = due
            .filter_map(|item| Some((item.wish.steam_appid?, item.wish.title.is_empty())))
            .filter(|(appid, _)| !self.in_batch.contains_key(appid))
            .collect();
        if due.is_empty() {
            self.is_blocking_prices = false;
            return Ok(());
        }
        if self.batches.is_due(context.now) {
            let appids: Vec<_> = due.iter().take(BATCH_SIZE).map(|(appid, _)| *appid).collect();
            if let Some(apps) =
                self.batches.record_response(steam.pages(context.country, &appids), context.now)
            {
                self.in_batch.extend(appids.iter().map(|appid| (*appid, context.now)));
                record(context, &apps)?;
            }
        }
        if self.batches.last_error.is_none() {
            context.report(STEAM, &self.batches, due.len());
            return Ok(());
        }
        if self.is_blocking_prices {
            context.report(STEAM, &self.batches, due.len());
        }
        // Covers and dates can wait for the batches to work again.
        context.wake_after(self.batches.wait(context.now));
        self.advance_fallback(context, steam, &due)
    }

    /// Requests one missing title from the older service. `due` has each app's id and whether it
    /// lacks a title.
    fn advance_fallback(
        &mut self,
        context: &mut StepContext,
        steam: &Steam,
        due: &[(u32, bool)],
    ) -> Result<()> {
        let untitled = due
            .iter()
            .filter(|(appid, is_untitled)| *is_untitled && !self.in_fallback.contains_key(appid));
        let untitled: Vec<_> = untitled.map(|(appid, _)| *appid).collect();
        if self.fallback.is_due(context.now)
            && let Some(appid) = untitled.first()
        {
            let response = steam.basic_page(context.country, *appid);
            // An app that always fails must not block the rest.
            if !matches!(response, Err(HttpError::RateLimited(_))) {
                self.in_fallback.insert(*appid, context.now);
            }
            if let Some(app) = self.fallback.record_response(response, context.now) {
                record(context, &[app])?;
            }
        }
        context.report(STEAM, &self.fallback, untitled.len());
        Ok(())
    }
}

/// Fetches one item's page at once, if it has none. Returns Steam's failure, if there is one.
pub fn fetch_missing_page(
    context: &mut StepContext,
    steam: &Steam,
    id: ItemId,
) -> Result<Option<Failure>> {
    let snapshot = context.database.snapshot();
    let item = snapshot.get(id).filter(|item| item.lacks_page());
    let Some(appid) = item.and_then(|item| item.wish.steam_appid) else { return Ok(None) };
    match with_retries(|| steam.pages(context.country, &[appid])) {
        Ok(apps) => record(context, &apps).map(|()| None),
        Err(error) => Ok(Some(Failure::of_service(STEAM, &error.to_string()))),
    }
}

fn is_due(context: &StepContext, item: &Item) -> bool {
    let Some(page) = &item.page else { return true };
    if item.wish.title.is_empty() || context.predates_manual_check(page.checked) {
        return true;
    }
    if item.is_upcoming() {
        !context.is_fresh(page.checked)
    } else {
        context.now.duration_since(page.checked) > RELEASED_PAGE_MAX_AGE
    }
}

fn record(context: &mut StepContext, apps: &[SteamApp]) -> Result<()> {
    let titles: HashMap<_, _> =
        apps.iter().filter_map(|app| Some((app.appid, app.title.as_ref()?))).collect();
    let released = context.database.write(|transaction| {
        let released = transaction.record_pages(apps, context.now)?;
        let untitled = transaction.before.items.iter().filter(|item| item.wish.title.is_empty());
        let titled = untitled
            .filter_map(|item| Some((item.id, (*titles.get(&item.wish.steam_appid?)?).clone())));
        transaction.fill_titles(titled.collect(), context.now)?;
        Ok(released)
    })?;
    context.events.extend(released.into_iter().map(|id| (id, AlertReason::Released)));
    Ok(())
}
