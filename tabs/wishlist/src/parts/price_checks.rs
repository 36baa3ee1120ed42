use parking_lot::Mutex;
use std::sync::Arc;
use std::sync::mpsc::Sender;
use tab_contracts::PriceSource;
use tab_sdk::prelude::*;

use super::{Location, TAB, WishlistStore};
use crate::model::Item;
use crate::prices::{PriceWatcher, Status, Wake};
use crate::text::grouped;

/// More new deals than this come as one notification.
const SEPARATE_NOTIFICATIONS: usize = 3;

/// Checks prices for as long as it lives. The command line never imports it, so never checks.
#[derive(Part)]
#[part(shared, constructor = Self::new)]
#[export(Self)]
#[export(Startup, when = PriceChecks::SETTING)]
pub struct PriceChecks {
    status: Arc<Mutex<Status>>,
    wake: Sender<Wake>,
    _subscription: Subscription,
}

impl Startup for PriceChecks {
    /// Being created is all that it takes.
    fn start(&self) -> Result<()> {
        Ok(())
    }
}

impl PriceChecks {
    /// Mirrors the database's switch where the shell can read it without starting this plugin.
    pub(crate) const SETTING: &str = "check_prices";

    fn new(
        wishlist: Import<WishlistStore>,
        sources: Many<Lazy<dyn PriceSource>>,
        notifications: Import<dyn Notifications>,
        navigation: Import<dyn Navigation>,
        log: Import<dyn Logger>,
    ) -> Result<Self> {
        let status = Arc::<Mutex<Status>>::default();
        let (changed, listed) = (wishlist.changed.clone(), sources.clone());
        let report = move |result: Result<()>| result.unwrap_or_else(|error| log.warn(error));
        let report_badge = report.clone();
        let watcher = PriceWatcher {
            store: Box::new(move || wishlist.get().ok()),
            // The inspector shows why a source could not be created.
            sources: Box::new(move || listed.iter().filter_map(|it| it.get().ok()).collect()),
            status: status.clone(),
            on_alerts: Box::new(move |alerts| {
                let mut each = announcements(alerts).into_iter();
                report(each.try_for_each(|it| notifications.notify(it)));
            }),
            on_deal_count: Box::new(move |count| {
                report_badge(navigation.set_badge(TAB, (count > 0).then(|| grouped(count))));
            }),
        };
        let wake = watcher.spawn()?;
        let waker = || {
            let wake = wake.clone();
            move || _ = wake.send(Wake::Changed)
        };
        sources.on_change(waker());
        let on_change = waker();
        let subscription = changed.subscribe(move |()| on_change());
        // Covers a change between the thread's first look and the subscription.
        waker()();
        Ok(Self { status, wake, _subscription: subscription })
    }

    pub(crate) fn status(&self) -> Status {
        self.status.lock().clone()
    }

    pub(crate) fn check_now(&self) {
        // The thread ends only when this part is dropped.
        let _ = self.wake.send(Wake::CheckNow);
    }
}

impl Drop for PriceChecks {
    fn drop(&mut self) {
        let _ = self.wake.send(Wake::Stop);
    }
}

fn announcements(alerts: &[Item]) -> Vec<Notification> {
    let announce = |title: String, body: String, location: Location| {
        let notification = Notification::new(Level::Info, title).body(body);
        notification.link(TAB, Some(location.text()))
    };
    if alerts.len() > SEPARATE_NOTIFICATIONS {
        let title = format!("{} games reached their target price", grouped(alerts.len()));
        let named = alerts[..SEPARATE_NOTIFICATIONS].iter();
        let names: Vec<_> = named.map(|item| item.wish.name()).collect();
        let body = format!("{} and more.", names.join(", "));
        return vec![announce(title, body, Location::Deals)];
    }
    let one = |item: &Item| {
        let (quote, target) = (item.best_quote()?, item.wish.target_text()?);
        let title = format!("{} reached your target price", item.wish.name());
        let (price, store) = (quote.offer()?.price, &quote.source);
        let body = format!("It costs {price} on {store}. Your target is {target}.");
        Some(announce(title, body, Location::Item(item.id)))
    };
    alerts.iter().filter_map(one).collect()
}
