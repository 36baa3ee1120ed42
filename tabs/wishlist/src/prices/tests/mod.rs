//! The fixture shared by the tests of the price checker.

mod alerts;
mod following;
mod remakes;
mod repeats;
mod steam;
mod stores;

use isocountry::CountryCode;
use jiff::{SignedDuration, Timestamp};
use serde_json::json;
use std::sync::Arc;

use super::step::StepResult;
use super::*;
use crate::database::Settings;
use crate::fixtures::{Reply, Server, TempWishlist};
use crate::model::{Currency, Deal, Item, ItemId, Wish};
use crate::ownership::Ownership;
use crate::services::{CheapSharkPrices, GogPrices, Steam, SteamPrices};

/// A wishlist with price checks on for Germany. A loopback server plays the stores.
struct Fixture {
    wishlist: TempWishlist,
    server: Server,
    checker: Checker,
    steam: Arc<Steam>,
    sources: Vec<DescribedSource>,
    ownership: Arc<Ownership>,
    now: Timestamp,
}

impl Fixture {
    fn new() -> Self {
        let server = Server::new();
        let steam = Arc::new(Steam::with_config(&server.config()));
        let wishlist = TempWishlist::new();
        let own = |part: &str, service| ImportedSource {
            service,
            part: format!("wishlist/{part}").into(),
            has_network: true,
        };
        let imported = vec![
            own("SteamPrices", Arc::new(SteamPrices::with_steam(steam.clone()))),
            own("GogPrices", Arc::new(GogPrices::with_config(&server.config()))),
            own("CheapSharkPrices", Arc::new(CheapSharkPrices::with_config(&server.config()))),
        ];
        let (sources, _) = DescribedSource::describe_all(imported, &wishlist.database);
        let checker = Checker::default();
        let fixture = Self {
            wishlist,
            server,
            checker,
            steam,
            sources,
            ownership: Arc::default(),
            now: Timestamp::constant(1_700_000_000, 0),
        };
        fixture
            .change_settings(|it| (it.check_prices, it.country) = (true, Some(CountryCode::DEU)));
        fixture
    }

    fn change_settings(&self, change: impl FnOnce(&mut Settings)) {
        self.wishlist.database.write(|transaction| transaction.change_settings(change)).unwrap();
    }

    /// Adds a wish for an app, with a target of 5 EUR.
    fn add_wish(&self, title: &str, appid: u32) -> ItemId {
        self.wishlist.add(Wish {
            steam_appid: Some(appid),
            target: Some(5.into()),
            currency: Some(Currency::EUR),
            ..Wish::titled(title)
        })
    }

    /// Steps until nothing is pending. Returns the last step's result, with the alerts of all
    /// steps.
    fn run_until_idle(&mut self) -> StepResult {
        let database = &self.wishlist.database;
        let mut alerts = Vec::new();
        for _ in 0..100 {
            let settings = &database.snapshot().settings;
            let step = self
                .checker
                .step(
                    database,
                    settings,
                    &self.steam,
                    &self.sources,
                    &|| self.ownership.clone(),
                    self.now,
                )
                .unwrap();
            alerts.extend(step.alerts);
            if step.status.pending == 0 {
                return StepResult { alerts, ..step };
            }
        }
        panic!("the check did not finish within 100 steps");
    }

    /// Advances the clock until the prices are stale, then runs a check.
    fn run_when_stale(&mut self) -> StepResult {
        self.now += SignedDuration::from_hours(7);
        self.run_until_idle()
    }

    /// Changes Steam's price for app 620, runs a later check, and returns the alerts.
    fn alerts_at_price(&mut self, hundredths: i64, discount: u8) -> Vec<AlertReason> {
        self.server.steam_price(hundredths, "EUR", discount);
        self.later_alerts()
    }

    fn later_alerts(&mut self) -> Vec<AlertReason> {
        self.run_when_stale().alerts.iter().map(|alert| alert.reason).collect()
    }

    fn switch_gog(&self, is_on: bool) {
        self.change_settings(|it| _ = it.sources.insert("GOG".into(), is_on));
    }

    fn item(&self, id: ItemId) -> Arc<Item> {
        self.wishlist.reopen().snapshot().get(id).unwrap().clone()
    }

    fn deal(&self, id: ItemId) -> Option<Deal> {
        self.item(id).deal(self.wishlist.database.snapshot().settings.deal_rule(self.now))
    }
}
