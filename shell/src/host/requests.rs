//! Requests that await a helper's reply, and the one thread that keeps all deadlines.

use super::Process;
use parking_lot::{Condvar, Mutex, MutexGuard};
use std::{
    collections::HashMap,
    sync::Arc,
    time::{Duration, Instant},
};
use tab_protocol::message::{Fault, Message, Outcome};

struct Pending {
    /// `None` for a plain timer.
    to: Option<Arc<Process>>,
    due: Instant,
    limit: Duration,
    done: Box<dyn FnOnce(Outcome) + Send>,
}

#[derive(Default)]
struct Table {
    pending: HashMap<u64, Pending>,
    last_id: u64,
    /// When the thread will next look, if ever. It is woken only for an earlier deadline.
    alarm: Option<Instant>,
    closed: bool,
}

pub struct Requests(Arc<(Mutex<Table>, Condvar)>);

impl Requests {
    pub fn start() -> Self {
        let shared = Arc::new((Mutex::default(), Condvar::new()));
        let for_thread = shared.clone();
        std::thread::spawn(move || keep_deadlines(&for_thread.0, &for_thread.1));
        Self(shared)
    }

    /// `done` runs exactly once, with the reply, the time-out or the helper's end. It must not wait.
    pub fn send(
        &self,
        to: &Arc<Process>,
        limit: Duration,
        message: impl FnOnce(u64) -> Message,
        done: impl FnOnce(Outcome) + Send + 'static,
    ) {
        let id = self.add(Some(to.clone()), limit, Box::new(done));
        let sent = to
            .ending()
            .map_or_else(|| to.try_send(&message(id)), |ending| Err(to.unavailable(&ending)));
        if let Err(fault) = sent {
            self.finish(to, id, Err(fault));
        }
    }

    pub fn after(&self, delay: Duration, job: impl FnOnce() + Send + 'static) {
        self.add(None, delay, Box::new(|_| job()));
    }

    /// A reply that comes late, or from the wrong helper, is ignored.
    pub fn finish(&self, from: &Arc<Process>, id: u64, outcome: Outcome) {
        let mut table = self.0.0.lock();
        if table.pending.get(&id).is_some_and(|pending| pending.is_to(from))
            && let Some(pending) = table.pending.remove(&id)
        {
            drop(table);
            (pending.done)(outcome);
        }
    }

    pub fn fail_all(&self, to: &Arc<Process>, fault: &Fault) {
        let failed: Vec<_> =
            self.0.0.lock().pending.extract_if(|_, pending| pending.is_to(to)).collect();
        failed.into_iter().for_each(|(_, pending)| (pending.done)(Err(fault.clone())));
    }

    pub fn close(&self) {
        self.0.0.lock().closed = true;
        self.0.1.notify_one();
    }

    fn add(
        &self,
        to: Option<Arc<Process>>,
        limit: Duration,
        done: Box<dyn FnOnce(Outcome) + Send>,
    ) -> u64 {
        let (mut table, due) = (self.0.0.lock(), Instant::now() + limit);
        table.last_id += 1;
        let id = table.last_id;
        table.pending.insert(id, Pending { to, due, limit, done });
        if table.alarm.is_none_or(|alarm| due < alarm) {
            table.alarm = Some(due);
            self.0.1.notify_one();
        }
        id
    }
}

impl Pending {
    fn is_to(&self, process: &Arc<Process>) -> bool {
        self.to.as_ref().is_some_and(|to| Arc::ptr_eq(to, process))
    }

    fn expire(self) {
        let name = self.to.map_or_else(|| "".into(), |process| process.name());
        (self.done)(Err(Fault::timeout(format_args!("the plugin {name}"), self.limit)));
    }
}

fn keep_deadlines(table: &Mutex<Table>, earlier: &Condvar) {
    let mut table = table.lock();
    while !table.closed {
        let now = Instant::now();
        let expired: Vec<_> = table.pending.extract_if(|_, pending| pending.due <= now).collect();
        if !expired.is_empty() {
            MutexGuard::unlocked(&mut table, || {
                expired.into_iter().for_each(|(_, late)| late.expire())
            });
            continue;
        }
        // An alarm stays set though its request was answered, or each call would wake this thread.
        let next = table
            .pending
            .values()
            .map(|pending| pending.due)
            .chain(table.alarm.filter(|at| *at > now))
            .min();
        table.alarm = next;
        match next {
            Some(alarm) => drop(earlier.wait_until(&mut table, alarm)),
            None => earlier.wait(&mut table),
        }
    }
}
