use parking_lot::Mutex;
use std::sync::Arc;
use std::sync::mpsc::Sender;
use tab_contracts::PriceSource;
use tab_sdk::prelude::*;

use super::{Location, TAB, WishlistStore};
use crate::model::{Deal, ItemId};
use crate::prices::{Alert, PriceWatcher, Reason, Status, Wake};
use crate::services::Steam;
use crate::text::grouped;

/// More alerts than this come as one notification.
const SEPARATE_NOTIFICATIONS: usize = 3;

/// Checks prices for as long as it lives. The command line never imports it.
#[derive(Part)]
#[part(shared, constructor = Self::new)]
#[export(Self)]
#[export(Startup, when = WishlistStore::BACKGROUND_SETTING)]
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
    fn new(
        wishlist: Import<WishlistStore>,
        steam: Import<Steam>,
        sources: Many<Lazy<dyn PriceSource>>,
        notifications: Import<dyn Notifications>,
        navigation: Import<dyn Navigation>,
        log: Import<dyn Logger>,
    ) -> Result<Self> {
        let status = Arc::<Mutex<Status>>::default();
        let (changed, listed) = (wishlist.changed.clone(), sources.clone());
        let backup_log = log.clone();
        let report = move |result: Result<()>| result.unwrap_or_else(|error| log.warn(error));
        let report_badge = report.clone();
        let watcher = PriceWatcher {
            store: Box::new(move || wishlist.get().ok()),
            // The inspector shows why a source could not be created.
            sources: Box::new(move || listed.iter().filter_map(|it| it.get().ok()).collect()),
            steam,
            on_backup_error: Box::new(move |error| {
                backup_log.warn(format!("No backup was taken: {error}"))
            }),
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

    pub(crate) fn ask(&self, item: ItemId, source: String) {
        self.status.lock().asking.push(item);
        let _ = self.wake.send(Wake::Ask(item, source));
    }
}

impl Drop for PriceChecks {
    fn drop(&mut self) {
        let _ = self.wake.send(Wake::Stop);
    }
}

pub fn announcements(alerts: &[Alert]) -> Vec<Notification> {
    let announce = |title: String, body: String, location: Location| {
        let notification = Notification::new(Level::Info, title).body(body).desktop();
        notification.link(TAB, Some(location.text()))
    };
    if alerts.len() <= SEPARATE_NOTIFICATIONS {
        let one = |it: &Alert| announce(it.headline(), it.detail(), Location::Item(it.item.id));
        return alerts.iter().map(one).collect();
    }
    let count = grouped(alerts.len());
    let (title, location) = if alerts.iter().all(|it| it.reason == Reason::Deal(Deal::Target)) {
        (format!("{count} games reached their target price"), Location::Deals)
    } else if alerts.iter().all(|it| matches!(it.reason, Reason::Deal(_))) {
        (format!("{count} new deals on your wishlist"), Location::Deals)
    } else {
        (format!("{count} alerts from your wishlist"), Location::All)
    };
    let named: Vec<_> = alerts[..SEPARATE_NOTIFICATIONS].iter().map(Alert::headline).collect();
    vec![announce(title, format!("{}, and more.", named.join(", ")), location)]
}
