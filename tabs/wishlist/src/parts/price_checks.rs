//! The part that runs price checks in the background and sends their notifications.

use parking_lot::Mutex;
use std::sync::Arc;
use std::sync::mpsc::{Sender, channel};
use std::time::Duration;
use tab_contracts::PriceSource;
use tab_sdk::prelude::*;

use super::{Location, OwnedGames, TAB, WishlistStore};
use crate::model::{Deal, ItemId};
use crate::ownership::Ownership;
use crate::prices::{Alert, AlertReason, CheckStatus, ImportedSource, PriceWorker, WorkerMessage};
use crate::services::Steam;
use crate::text::format_number;

/// If there are more alerts than this, they are combined into one notification.
const SEPARATE_NOTIFICATIONS: usize = 3;
/// Longer than the deadline of `GameLibrary::games`, so that its answer or its error comes first.
const LIBRARY_TIMEOUT: Duration = Duration::from_secs(150);

/// Runs the price check thread until it is dropped. The command line never imports this part.
#[derive(Part)]
#[part(shared, constructor = Self::new)]
#[export(Self)]
#[export(Startup, when = WishlistStore::BACKGROUND_SETTING)]
pub struct PriceChecks {
    status: Arc<Mutex<CheckStatus>>,
    sender: Sender<WorkerMessage>,
    _subscription: Subscription,
}

impl Startup for PriceChecks {
    /// The constructor has already started the thread.
    fn start(&self) -> Result<()> {
        Ok(())
    }
}

impl PriceChecks {
    fn new(
        wishlist: Import<WishlistStore>,
        steam: Import<Steam>,
        sources: Many<Lazy<dyn PriceSource>>,
        // As a many-import, it does not restart the checks when the Games plugin changes.
        owned: Many<Lazy<OwnedGames>>,
        notifications: Import<dyn Notifications>,
        navigation: Import<dyn Navigation>,
        log: Import<dyn Logger>,
    ) -> Result<Self> {
        let status = Arc::<Mutex<CheckStatus>>::default();
        let changed = wishlist.changed.clone();
        let listed = sources.clone();
        let backup_log = log.clone();
        let report = move |result: Result<()>| result.unwrap_or_else(|error| log.warn(error));
        let report_badge = report.clone();
        let (sender, receiver) = channel();
        let worker = PriceWorker {
            ownership: Box::new(ownership_loader(owned.clone(), sender.clone())),
            database: Box::new(move || wishlist.get().ok()),
            sources: Box::new(move || listed.iter().filter_map(ImportedSource::create).collect()),
            steam,
            on_backup_error: Box::new(move |error| {
                backup_log.warn(format!("No backup was taken: {error}"))
            }),
            status: status.clone(),
            on_alerts: Box::new(move |alerts| {
                let mut each = notifications_for(alerts).into_iter();
                report(each.try_for_each(|it| notifications.notify(it)));
            }),
            on_deal_count: Box::new(move |count| {
                report_badge(navigation.set_badge(TAB, (count > 0).then(|| format_number(count))));
            }),
        };
        worker.spawn(receiver)?;
        let change_listener = || {
            let sender = sender.clone();
            move || _ = sender.send(WorkerMessage::Changed)
        };
        sources.on_change(change_listener());
        owned.on_change(change_listener());
        let on_change = change_listener();
        let subscription = changed.subscribe(move |()| on_change());
        // Something may have changed between the thread's first step and the subscription.
        let _ = sender.send(WorkerMessage::Changed);
        Ok(Self { status, sender, _subscription: subscription })
    }

    pub(crate) fn status(&self) -> CheckStatus {
        self.status.lock().clone()
    }

    pub(crate) fn check_now(&self) {
        // The thread ends only when this part is dropped.
        let _ = self.sender.send(WorkerMessage::CheckNow);
    }

    pub(crate) fn request_lookup(&self, item: ItemId, source: String) {
        self.status.lock().pending_lookups.push(item);
        let _ = self.sender.send(WorkerMessage::LookUp(item, source));
    }
}

impl Drop for PriceChecks {
    fn drop(&mut self) {
        let _ = self.sender.send(WorkerMessage::Stop);
    }
}

/// Returns a function that gives the owned games, and from then on tells `worker` of their changes.
fn ownership_loader(
    owned: Many<Lazy<OwnedGames>>,
    worker: Sender<WorkerMessage>,
) -> impl Fn() -> Arc<Ownership> {
    let subscription = Mutex::new(None);
    move || {
        let Some(owned) = owned.iter().find_map(|part| part.get().ok()) else {
            return Arc::default();
        };
        // The part is replaced whenever the Games plugin changes, so subscribe each time.
        let worker = worker.clone();
        let on_change = move |(): &()| _ = worker.send(WorkerMessage::Changed);
        *subscription.lock() = Some(owned.changed.subscribe(on_change));
        owned.when_loaded(LIBRARY_TIMEOUT)
    }
}

/// One notification for each alert, or one summary if there are many.
pub fn notifications_for(alerts: &[Alert]) -> Vec<Notification> {
    let announce = |title: String, body: String, location: Location| {
        let notification = Notification::new(Level::Info, title).body(body).desktop();
        notification.link(TAB, Some(location.text()))
    };
    if alerts.len() <= SEPARATE_NOTIFICATIONS {
        let one = |it: &Alert| announce(it.headline(), it.detail(), Location::Item(it.item.id));
        return alerts.iter().map(one).collect();
    }
    let count = format_number(alerts.len());
    let (title, location) = if alerts.iter().all(|it| it.reason == AlertReason::Deal(Deal::Target))
    {
        (format!("{count} games reached their target price"), Location::Deals)
    } else if alerts.iter().all(|it| matches!(it.reason, AlertReason::Deal(_))) {
        (format!("{count} new deals on your wishlist"), Location::Deals)
    } else {
        (format!("{count} alerts from your wishlist"), Location::All)
    };
    let named: Vec<_> = alerts[..SEPARATE_NOTIFICATIONS].iter().map(Alert::headline).collect();
    vec![announce(title, format!("{}, and more.", named.join(", ")), location)]
}
