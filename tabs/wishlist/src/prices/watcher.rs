//! The thread that runs the [`Checker`].

use jiff::Timestamp;
use parking_lot::Mutex;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender};
use std::time::Duration;
use tab_contracts::PriceSource;

use super::checker::{Checker, Status, Step};
use crate::model::Item;
use crate::store::Store;

const RETRY_STORE: Duration = Duration::from_secs(60);

pub type Sources = Vec<Arc<dyn PriceSource>>;

/// A reason to look again before the wait is over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wake {
    /// The list, the settings or the sources have changed.
    Changed,
    CheckNow,
    Stop,
}

type OnAlerts = dyn Fn(&[Item]) + Send;

pub struct PriceWatcher {
    /// Gives nothing while the file cannot be opened.
    pub store: Box<dyn Fn() -> Option<Arc<Store>> + Send>,
    /// Called for each step, as plugins come and go.
    pub sources: Box<dyn Fn() -> Sources + Send>,
    pub status: Arc<Mutex<Status>>,
    pub on_alerts: Box<OnAlerts>,
    /// Told at first, and whenever the number of deals changes.
    pub on_deal_count: Box<dyn Fn(usize) + Send>,
}

impl PriceWatcher {
    /// Checks prices on a new thread until the returned channel sends [`Wake::Stop`] or closes.
    pub fn spawn(self) -> std::io::Result<Sender<Wake>> {
        let (wake, wakes) = std::sync::mpsc::channel();
        let thread = std::thread::Builder::new().name("wishlist prices".to_owned());
        thread.spawn(move || self.run(&wakes))?;
        Ok(wake)
    }

    fn run(self, wakes: &Receiver<Wake>) {
        let mut checker = Checker::default();
        let mut deal_count = None;
        loop {
            let wait = (self.store)().and_then(|store| {
                let wait = self.step(&store, &mut checker);
                let snapshot = store.snapshot();
                let deals = snapshot.items.iter().filter(|it| it.is_deal()).count();
                if deal_count.replace(deals) != Some(deals) {
                    (self.on_deal_count)(deals);
                }
                wait
            });
            let first = match wait {
                Some(wait) => wakes.recv_timeout(wait),
                None => wakes.recv().map_err(RecvTimeoutError::from),
            };
            if first == Err(RecvTimeoutError::Disconnected) {
                return;
            }
            for wake in first.into_iter().chain(wakes.try_iter()) {
                match wake {
                    Wake::Changed => {}
                    Wake::CheckNow => checker.check_now(Timestamp::now()),
                    Wake::Stop => return,
                }
            }
        }
    }

    fn step(&self, store: &Store, checker: &mut Checker) -> Option<Duration> {
        // Listing the sources starts their plugins, which nobody needs while checks are off.
        let active = store.snapshot().prices.active_country();
        let sources = active.map(|_| (self.sources)()).unwrap_or_default();
        let step = checker.step(store, &sources, Timestamp::now());
        let step = step.unwrap_or_else(|error| Step {
            wait: Some(RETRY_STORE),
            status: Status { pending: 0, problems: vec![error.to_string()] },
            alerts: Vec::new(),
        });
        if !step.alerts.is_empty() {
            (self.on_alerts)(&step.alerts);
        }
        let previous = std::mem::replace(&mut *self.status.lock(), step.status.clone());
        if previous != step.status {
            tab_sdk::wake();
        }
        step.wait
    }
}
