//! One sleeping thread for all deadlines.

use parking_lot::{Condvar, Mutex, MutexGuard};
use std::{
    collections::BTreeMap,
    sync::Arc,
    time::{Duration, Instant},
};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Timer(Instant, u64);

#[derive(Default)]
struct Table {
    jobs: BTreeMap<Timer, Box<dyn FnOnce() + Send>>,
    count: u64,
    /// When the thread will next look, if ever. It is woken only for an earlier deadline.
    alarm: Option<Instant>,
    closed: bool,
}

#[derive(Default)]
pub struct Timers {
    /// Guards the jobs. None runs under it.
    table: Mutex<Table>,
    earlier: Condvar,
}

impl Timers {
    pub fn start() -> Arc<Self> {
        let timers = Arc::new(Self::default());
        let for_thread = timers.clone();
        std::thread::spawn(move || for_thread.keep());
        timers
    }

    /// `job` must not wait.
    pub fn after(&self, delay: Duration, job: impl FnOnce() + Send + 'static) -> Timer {
        let (mut table, due) = (self.table.lock(), Instant::now() + delay);
        table.count += 1;
        let timer = Timer(due, table.count);
        table.jobs.insert(timer, Box::new(job));
        if table.alarm.is_none_or(|alarm| due < alarm) {
            table.alarm = Some(due);
            self.earlier.notify_one();
        }
        timer
    }

    pub fn cancel(&self, timer: Timer) {
        let job = self.table.lock().jobs.remove(&timer);
        drop(job);
    }

    /// Ends the thread. Jobs that are not due yet never run.
    pub fn close(&self) {
        self.table.lock().closed = true;
        self.earlier.notify_one();
    }

    fn keep(&self) {
        let mut table = self.table.lock();
        while !table.closed {
            let now = Instant::now();
            if let Some(due) = table.jobs.first_entry().filter(|first| first.key().0 <= now) {
                let job = due.remove();
                MutexGuard::unlocked(&mut table, job);
                continue;
            }
            // An alarm stays set though its job was cancelled, or each call would wake this thread.
            let first = table.jobs.keys().next().map(|timer| timer.0);
            table.alarm = first.into_iter().chain(table.alarm.filter(|at| *at > now)).min();
            match table.alarm {
                Some(alarm) => drop(self.earlier.wait_until(&mut table, alarm)),
                None => self.earlier.wait(&mut table),
            }
        }
        let never_run = std::mem::take(&mut table.jobs);
        drop((table, never_run));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn jobs_run_in_the_order_of_their_deadlines_unless_cancelled() {
        let (timers, (sender, ran)) = (Timers::start(), std::sync::mpsc::channel());
        let after = |seconds: f32, name: &'static str| {
            let sender = sender.clone();
            timers.after(Duration::from_secs_f32(seconds), move || sender.send(name).unwrap())
        };
        let cancelled = after(1000.0, "cancelled");
        after(2000.0, "never");
        after(0.0, "first");
        after(0.01, "second");
        timers.cancel(cancelled);
        assert_eq!([ran.recv(), ran.recv()], [Ok("first"), Ok("second")]);
        assert_eq!(timers.table.lock().jobs.len(), 1);
        timers.close();
        drop(sender);
        assert!(ran.recv().is_err());
    }
}
