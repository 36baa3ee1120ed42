//! The background thread that runs the [`Checker`] and takes backups while the window is open.

use jiff::Timestamp;
use parking_lot::Mutex;
use std::cell::LazyCell;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::Alert;
use super::checker::Checker;
use super::failure::Failure;
use super::source::{DescribedSource, ImportedSource};
use super::step::{CheckStatus, StepResult};
use crate::database::Database;
use crate::model::ItemId;
use crate::ownership::Ownership;
use crate::services::Steam;

const DATABASE_RETRY_DELAY: Duration = Duration::from_secs(60);
const BACKUP_INTERVAL: Duration = Duration::from_secs(600);

/// The price sources that are currently available.
pub type Sources = Vec<ImportedSource>;

/// A message that wakes the worker thread.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum WorkerMessage {
    /// The list, the settings, the sources or the owned games have changed.
    Changed,
    CheckNow,
    /// Looks up one item with the source of this name.
    LookUp(ItemId, String),
    Stop,
}

type OnAlerts = dyn Fn(&[Alert]) + Send;

/// The inputs and callbacks of the background thread.
pub struct PriceWorker {
    /// Returns `None` while the database cannot be opened.
    pub database: Box<dyn Fn() -> Option<Arc<Database>> + Send>,
    /// Called for each step, because plugins can be added and removed.
    pub sources: Box<dyn Fn() -> Sources + Send>,
    /// Waits for the game library, if there is one and it is still loading.
    pub ownership: Box<dyn Fn() -> Arc<Ownership> + Send>,
    pub steam: Arc<Steam>,
    pub status: Arc<Mutex<CheckStatus>>,
    pub on_alerts: Box<OnAlerts>,
    /// Called after the first step, and whenever the number of deals changes.
    pub on_deal_count: Box<dyn Fn(usize) + Send>,
    pub on_backup_error: Box<dyn Fn(crate::error::Error) + Send>,
}

/// The time and the revision of the last backup.
type LastBackup = Option<(Instant, i64)>;

impl PriceWorker {
    /// Checks prices on a new thread until `receiver` gets [`WorkerMessage::Stop`] or closes.
    pub fn spawn(self, receiver: Receiver<WorkerMessage>) -> std::io::Result<()> {
        let thread = std::thread::Builder::new().name("wishlist prices".to_owned());
        thread.spawn(move || self.run(&receiver)).map(drop)
    }

    fn run(self, receiver: &Receiver<WorkerMessage>) {
        let mut checker = Checker::default();
        let mut deal_count = None;
        let mut last_backup = None;
        loop {
            let mut wait = None;
            if let Some(database) = (self.database)() {
                let step_wait = self.step(&database, &mut checker);
                self.report_deal_count(&database, &mut deal_count);
                let backup_wait = self.back_up(&database, &mut last_backup);
                wait = step_wait.into_iter().chain(backup_wait).min();
            }
            let first = match wait {
                Some(wait) => receiver.recv_timeout(wait),
                None => receiver.recv().map_err(RecvTimeoutError::from),
            };
            if first == Err(RecvTimeoutError::Disconnected) {
                return;
            }
            for message in first.into_iter().chain(receiver.try_iter()) {
                match message {
                    WorkerMessage::Changed => {}
                    WorkerMessage::CheckNow => checker.check_now(Timestamp::now()),
                    WorkerMessage::LookUp(item, source) => checker.request_lookup(item, source),
                    WorkerMessage::Stop => return,
                }
            }
        }
    }

    fn report_deal_count(&self, database: &Database, last_count: &mut Option<usize>) {
        let snapshot = database.snapshot();
        let rule = snapshot.settings.deal_rule(Timestamp::now());
        // Loading the library starts the Games plugin, so avoid it while there are no deals.
        let ownership = LazyCell::new(&self.ownership);
        let deals = snapshot.items.iter().filter(|it| it.deal(rule).is_some());
        let deals = deals.filter(|it| ownership.find(it).is_none()).count();
        if last_count.replace(deals) != Some(deals) {
            (self.on_deal_count)(deals);
        }
    }

    /// Takes a backup if the list has changed. If the last backup is too recent, returns how long
    /// to wait instead.
    fn back_up(&self, database: &Database, last: &mut LastBackup) -> Option<Duration> {
        let snapshot = database.snapshot();
        if snapshot.items.is_empty() {
            return None;
        }
        if let Some((time, revision)) = *last {
            if revision == snapshot.revision {
                return None;
            }
            if time.elapsed() < BACKUP_INTERVAL {
                return Some(BACKUP_INTERVAL.saturating_sub(time.elapsed()));
            }
        }
        *last = Some((Instant::now(), snapshot.revision));
        database.back_up(Timestamp::now()).unwrap_or_else(&self.on_backup_error);
        None
    }

    fn step(&self, database: &Database, checker: &mut Checker) -> Option<Duration> {
        // Checking is pointless if the prices cannot be saved.
        database.check_writable().ok()?;
        let settings = database.snapshot().settings.clone();
        // Listing the sources starts their plugins, so avoid it while checks are off.
        let services =
            if settings.active_country().is_some() { (self.sources)() } else { Vec::new() };
        let (sources, errors) = DescribedSource::describe_all(services, database);
        let step = checker.step(
            database,
            &settings,
            &self.steam,
            &sources,
            &self.ownership,
            Timestamp::now(),
        );
        let mut step = step.unwrap_or_else(|error| StepResult {
            wait: Some(DATABASE_RETRY_DELAY),
            status: CheckStatus {
                failures: vec![Failure::general(error.to_string())],
                ..CheckStatus::default()
            },
            alerts: Vec::new(),
        });
        step.status.failures.extend(errors.into_iter().map(Failure::general));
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
