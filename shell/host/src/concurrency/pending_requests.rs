//! Matches replies to requests, and times out the requests that get no reply.

use super::timers::{Timer, Timers};
use parking_lot::Mutex;
use std::{
    collections::HashMap,
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
    time::Duration,
};
use tab_protocol::message::{Fault, Outcome};

type OnOutcome = Box<dyn FnOnce(Outcome) + Send>;

/// The requests that are waiting for a reply. Each gets exactly one outcome: its reply or a fault.
pub struct PendingRequests {
    timers: Arc<Timers>,
    last_id: AtomicU64,
    /// The thread that removes an entry calls its callback, after releasing this lock.
    waiting: Mutex<HashMap<u64, (Timer, OnOutcome)>>,
}

impl PendingRequests {
    pub fn new(timers: Arc<Timers>) -> Arc<Self> {
        Arc::new(Self { timers, last_id: AtomicU64::new(0), waiting: Mutex::default() })
    }

    /// Registers a request and returns its id. If no reply arrives within `timeout`, `on_outcome`
    /// gets the fault that `timeout_fault` returns.
    pub fn add(
        self: &Arc<Self>,
        timeout: Duration,
        timeout_fault: impl FnOnce() -> Fault + Send + 'static,
        on_outcome: OnOutcome,
    ) -> u64 {
        let id = self.last_id.fetch_add(1, Ordering::Relaxed) + 1;
        let pending = self.clone();
        // Lock first, so that a timer that fires at once still finds the entry.
        let mut waiting = self.waiting.lock();
        let timer = self.timers.after(timeout, move || pending.finish(id, Err(timeout_fault())));
        waiting.insert(id, (timer, on_outcome));
        id
    }

    /// Completes a request. Does nothing if it has already been completed or has timed out.
    pub fn finish(&self, id: u64, outcome: Outcome) {
        let entry = self.waiting.lock().remove(&id);
        if let Some((timer, on_outcome)) = entry {
            on_outcome(outcome);
            self.timers.cancel(timer);
        }
    }

    /// Completes every waiting request with `fault`.
    pub fn fail_all(&self, fault: &Fault) {
        let ids = Vec::from_iter(self.waiting.lock().keys().copied());
        for id in ids {
            self.finish(id, Err(fault.clone()));
        }
    }
}
