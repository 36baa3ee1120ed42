//! The thread that runs the [`Checker`], and takes the window's backups.

use jiff::Timestamp;
use parking_lot::Mutex;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};
use tab_contracts::PriceSource;

use super::Alert;
use super::checker::Checker;
use super::round::{Source, Status, Step};
use crate::model::ItemId;
use crate::services::Steam;
use crate::store::Store;

const RETRY_STORE: Duration = Duration::from_secs(60);
const BETWEEN_BACKUPS: Duration = Duration::from_secs(600);

pub type Sources = Vec<Arc<dyn PriceSource>>;

/// A reason to look again before the wait is over.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Wake {
    /// The list, the settings or the sources have changed.
    Changed,
    CheckNow,
    /// Asks the source of this name about one item.
    Ask(ItemId, String),
    Stop,
}

type OnAlerts = dyn Fn(&[Alert]) + Send;

pub struct PriceWatcher {
    /// Gives nothing while the file cannot be opened.
    pub store: Box<dyn Fn() -> Option<Arc<Store>> + Send>,
    /// Called for each step, as plugins come and go.
    pub sources: Box<dyn Fn() -> Sources + Send>,
    pub steam: Arc<Steam>,
    pub status: Arc<Mutex<Status>>,
    pub on_alerts: Box<OnAlerts>,
    /// Told at first, and whenever the number of deals changes.
    pub on_deal_count: Box<dyn Fn(usize) + Send>,
    pub on_backup_error: Box<dyn Fn(crate::error::Error) + Send>,
}

/// The last backup's time, and the revision that it has.
type LastBackup = Option<(Instant, i64)>;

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
        let (mut deal_count, mut last_backup) = (None, None);
        loop {
            let wait = (self.store)().and_then(|store| {
                let wait = self.step(&store, &mut checker);
                let snapshot = store.snapshot();
                let rule = snapshot.settings.deal_rule(Timestamp::now());
                let deals = snapshot.items.iter().filter(|it| it.is_deal(rule)).count();
                if deal_count.replace(deals) != Some(deals) {
                    (self.on_deal_count)(deals);
                }
                wait.into_iter().chain(self.back_up(&store, &mut last_backup)).min()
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
                    Wake::Ask(item, source) => checker.ask(item, source),
                    Wake::Stop => return,
                }
            }
        }
    }

    /// Returns how long a backup of the latest changes has to wait, if one does.
    fn back_up(&self, store: &Store, last: &mut LastBackup) -> Option<Duration> {
        let snapshot = store.snapshot();
        match *last {
            _ if snapshot.items.is_empty() => return None,
            Some((_, revision)) if revision == snapshot.revision => return None,
            Some((time, _)) if time.elapsed() < BETWEEN_BACKUPS => {
                return Some(BETWEEN_BACKUPS.saturating_sub(time.elapsed()));
            }
            _ => *last = Some((Instant::now(), snapshot.revision)),
        }
        store.back_up(Timestamp::now()).unwrap_or_else(&self.on_backup_error);
        None
    }

    fn step(&self, store: &Store, checker: &mut Checker) -> Option<Duration> {
        // No answer could be kept.
        store.check_writable().ok()?;
        let settings = store.snapshot().settings.clone();
        // Listing the sources starts their plugins, which nobody needs while checks are off.
        let services = settings.active_country().map(|_| (self.sources)()).unwrap_or_default();
        let (sources, problems) = Source::describe_all(services);
        let step = checker.step(store, &settings, (&self.steam, &sources), Timestamp::now());
        let mut step = step.unwrap_or_else(|error| Step {
            wait: Some(RETRY_STORE),
            status: Status { problems: vec![error.to_string()], ..Status::default() },
            alerts: Vec::new(),
        });
        step.status.problems.extend(problems);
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
