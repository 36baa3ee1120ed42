mod alerts;
mod steam;
mod stores;

use isocountry::CountryCode;
use jiff::{SignedDuration, Timestamp};
use serde_json::json;
use std::sync::Arc;

use super::round::Step;
use super::*;
use crate::fixtures::{Reply, Scratch, Server};
use crate::model::{Currency, Deal, Item, ItemId, Wish};
use crate::services::{CheapSharkPrices, GogPrices, Steam, SteamPrices};
use crate::store::Settings;

/// A wishlist with checks on in Germany, whose stores are a loopback server.
struct Bench {
    scratch: Scratch,
    server: Server,
    checker: Checker,
    steam: Arc<Steam>,
    sources: Vec<Source>,
    now: Timestamp,
}

impl Bench {
    fn new() -> Self {
        let server = Server::new();
        let steam = Arc::new(Steam::with(&server.access()));
        let (sources, _) = Source::describe_all(vec![
            Arc::new(SteamPrices::with(steam.clone())),
            Arc::new(GogPrices::with(&server.access())),
            Arc::new(CheapSharkPrices::with(&server.access())),
        ]);
        let (scratch, checker) = (Scratch::new(), Checker::default());
        let bench = Self {
            scratch,
            server,
            checker,
            steam,
            sources,
            now: Timestamp::constant(1_700_000_000, 0),
        };
        bench.set(|it| (it.check_prices, it.country) = (true, Some(CountryCode::DEU)));
        bench
    }

    fn set(&self, change: impl FnOnce(&mut Settings)) {
        (self.scratch.store.write(|edit| edit.change_settings(change))).unwrap();
    }

    /// Wishes for an app at 5 EUR.
    fn wish(&self, title: &str, appid: u32) -> ItemId {
        self.scratch.add(Wish {
            steam_appid: Some(appid),
            target: Some(5.into()),
            currency: Some(Currency::EUR),
            ..Wish::titled(title)
        })
    }

    /// Steps until nothing is pending. Returns the last step, with the alerts of all.
    fn round(&mut self) -> Step {
        let (store, mut alerts) = (&self.scratch.store, Vec::new());
        for _ in 0..100 {
            let settings = &store.snapshot().settings;
            let step =
                self.checker.step(store, settings, (&self.steam, &self.sources), self.now).unwrap();
            alerts.extend(step.alerts);
            if step.status.pending == 0 {
                return Step { alerts, ..step };
            }
        }
        panic!("the round does not end");
    }

    /// A round once the prices have gone stale.
    fn later(&mut self) -> Step {
        self.now += SignedDuration::from_hours(7);
        self.round()
    }

    /// What the user is told when Steam's price for app 620 becomes this.
    fn later_costs(&mut self, hundredths: i64, discount: u8) -> Vec<Reason> {
        self.server.steam_price(hundredths, "EUR", discount);
        self.later().alerts.iter().map(|alert| alert.reason).collect()
    }

    fn item(&self, id: ItemId) -> Arc<Item> {
        self.scratch.reopen().snapshot().get(id).unwrap().clone()
    }

    fn deal(&self, id: ItemId) -> Option<Deal> {
        self.item(id).deal(self.scratch.store.snapshot().settings.deal_rule(self.now))
    }
}
