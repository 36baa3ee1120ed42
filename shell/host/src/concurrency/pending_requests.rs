//! Requests that each get exactly one answer: the reply, or a fault at their deadline.

use super::{Timer, Timers};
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

type Done = Box<dyn FnOnce(Outcome) + Send>;

pub struct PendingRequests {
    timers: Arc<Timers>,
    last_id: AtomicU64,
    /// Guards who is waiting. Whoever takes an entry out answers it.
    waiting: Mutex<HashMap<u64, (Timer, Done)>>,
}

impl PendingRequests {
    pub fn new(timers: Arc<Timers>) -> Arc<Self> {
        Arc::new(Self { timers, last_id: AtomicU64::new(0), waiting: Mutex::default() })
    }

    /// Returns the request's id. `late` makes the fault for when `limit` has passed.
    pub fn add(
        self: &Arc<Self>,
        limit: Duration,
        late: impl FnOnce() -> Fault + Send + 'static,
        done: Done,
    ) -> u64 {
        let (id, pending) = (self.last_id.fetch_add(1, Ordering::Relaxed) + 1, self.clone());
        let mut waiting = self.waiting.lock();
        let timer = self.timers.after(limit, move || pending.finish(id, Err(late())));
        waiting.insert(id, (timer, done));
        id
    }

    /// A reply that comes late, or twice, is ignored.
    pub fn finish(&self, id: u64, outcome: Outcome) {
        let entry = self.waiting.lock().remove(&id);
        if let Some((timer, done)) = entry {
            done(outcome);
            self.timers.cancel(timer);
        }
    }

    pub fn fail_all(&self, fault: &Fault) {
        let ids = Vec::from_iter(self.waiting.lock().keys().copied());
        for id in ids {
            self.finish(id, Err(fault.clone()));
        }
    }
}
