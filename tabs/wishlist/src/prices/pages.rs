//! Keeps titles, covers and release dates up to date with Steam.

use jiff::{SignedDuration, Timestamp};
use std::collections::HashMap;

use super::alerts::Reason;
use super::round::Round;
use super::schedule::Schedule;
use crate::error::Result;
use crate::model::{Item, STEAM, SteamApp};
use crate::services::{BATCH_SIZE, Failure, Steam};

/// A released game's page seldom changes.
const RELEASED_FOR: SignedDuration = SignedDuration::from_hours(30 * 24);

#[derive(Default)]
pub struct PageLane {
    batches: Schedule,
    /// The older service, which gives one title a request while batches fail.
    fallback: Schedule,
    /// When an app was last in an answered batch, or asked of the older service.
    in_batch: HashMap<u32, Timestamp>,
    in_fallback: HashMap<u32, Timestamp>,
}

impl PageLane {
    /// Sends at most one request to each service, and reports what is left to the round.
    pub fn advance(&mut self, round: &mut Round, steam: &Steam) -> Result<()> {
        self.in_batch.retain(|_, then| round.is_fresh(*then));
        self.in_fallback.retain(|_, then| round.is_fresh(*then));
        let snapshot = round.store.snapshot();
        let due = snapshot.items.iter().filter(|item| is_due(round, item));
        let due: Vec<_> = (due
            .filter_map(|item| Some((item.wish.steam_appid?, item.wish.title.is_empty()))))
        .filter(|(appid, _)| !self.in_batch.contains_key(appid))
        .collect();
        if due.is_empty() {
            return Ok(());
        }
        if self.batches.is_due(round.now) {
            let appids: Vec<_> = due.iter().take(BATCH_SIZE).map(|(appid, _)| *appid).collect();
            if let Some(apps) = self.batches.settle(steam.pages(round.country, &appids), round.now)
            {
                self.in_batch.extend(appids.iter().map(|appid| (*appid, round.now)));
                record(round, &apps, round.now)?;
            }
        }
        if self.batches.problem.is_none() {
            round.report(STEAM, &self.batches, due.len());
            return Ok(());
        }
        // Covers and dates can wait for the batches to work again.
        round.wake_after(self.batches.wait(round.now));
        let untitled = due
            .iter()
            .filter(|(appid, is_untitled)| *is_untitled && !self.in_fallback.contains_key(appid));
        let untitled: Vec<_> = untitled.map(|(appid, _)| *appid).collect();
        if let Some(appid) = untitled.first().filter(|_| self.fallback.is_due(round.now)) {
            let reply = steam.basic_page(round.country, *appid);
            // An app that always fails must not block the rest.
            if !matches!(reply, Err(Failure::Wait(_))) {
                self.in_fallback.insert(*appid, round.now);
            }
            if let Some(app) = self.fallback.settle(reply, round.now) {
                // Stays due, for its release date.
                record(round, &[app], Timestamp::UNIX_EPOCH)?;
            }
        }
        round.report(STEAM, &self.fallback, untitled.len());
        Ok(())
    }
}

fn is_due(round: &Round, item: &Item) -> bool {
    let Some(page) = item.page.as_ref().filter(|_| !item.wish.title.is_empty()) else {
        return true;
    };
    match item.is_upcoming() {
        true => !round.is_fresh(page.checked) || round.is_superseded(page.checked),
        false => round.now.duration_since(page.checked) > RELEASED_FOR,
    }
}

fn record(round: &mut Round, apps: &[SteamApp], checked: Timestamp) -> Result<()> {
    let titles: HashMap<_, _> =
        apps.iter().filter_map(|app| Some((app.appid, app.title.as_ref()?))).collect();
    let released = round.store.write(|edit| {
        let released = edit.record_pages(apps, checked)?;
        let untitled = edit.before.items.iter().filter(|item| item.wish.title.is_empty());
        let titled = untitled
            .filter_map(|item| Some((item.id, (*titles.get(&item.wish.steam_appid?)?).clone())));
        edit.fill_titles(titled.collect(), round.now)?;
        Ok(released)
    })?;
    round.events.extend(released.into_iter().map(|id| (id, Reason::Released)));
    Ok(())
}
