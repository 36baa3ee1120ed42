//! Runs jobs after a delay. All timers share one thread, which sleeps until the next deadline.

use parking_lot::{Condvar, Mutex, MutexGuard};
use std::{
    collections::BTreeMap,
    sync::Arc,
    time::{Duration, Instant},
};

/// Identifies a scheduled job, so that it can be cancelled. Timers are ordered by deadline.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Timer {
    due: Instant,
    /// Keeps timers with the same deadline distinct, and in the order of their creation.
    sequence: u64,
}

#[derive(Default)]
struct Schedule {
    jobs: BTreeMap<Timer, Box<dyn FnOnce() + Send>>,
    last_sequence: u64,
    /// When the thread will next wake by itself. It is notified only of a deadline before this.
    next_wake: Option<Instant>,
    closed: bool,
}

/// The scheduled jobs. [`Timers::start`] starts the thread that runs them.
#[derive(Default)]
pub struct Timers {
    /// No job runs while this lock is held.
    schedule: Mutex<Schedule>,
    wake_thread: Condvar,
}

impl Timers {
    /// Starts the timer thread, which runs until [`Self::close`] is called.
    pub fn start() -> Arc<Self> {
        let timers = Arc::new(Self::default());
        let for_thread = timers.clone();
        std::thread::spawn(move || for_thread.run_until_closed());
        timers
    }

    /// Runs `job` on the timer thread after `delay`. It must not block, or it delays all other jobs.
    pub fn after(&self, delay: Duration, job: impl FnOnce() + Send + 'static) -> Timer {
        let mut schedule = self.schedule.lock();
        let due = Instant::now() + delay;
        schedule.last_sequence += 1;
        let timer = Timer { due, sequence: schedule.last_sequence };
        schedule.jobs.insert(timer, Box::new(job));
        if schedule.next_wake.is_none_or(|next_wake| due < next_wake) {
            schedule.next_wake = Some(due);
            self.wake_thread.notify_one();
        }
        timer
    }

    /// Removes the job, unless it has already started.
    pub fn cancel(&self, timer: Timer) {
        let job = self.schedule.lock().jobs.remove(&timer);
        // Dropped after the lock is released, because its destructor may use the timers.
        drop(job);
    }

    /// Ends the thread. Jobs that are not due yet never run.
    pub fn close(&self) {
        self.schedule.lock().closed = true;
        self.wake_thread.notify_one();
    }

    fn run_until_closed(&self) {
        let mut schedule = self.schedule.lock();
        while !schedule.closed {
            let now = Instant::now();
            if let Some(first) = schedule.jobs.first_entry()
                && first.key().due <= now
            {
                let job = first.remove();
                MutexGuard::unlocked(&mut schedule, job);
                continue;
            }
            // Keep a planned wake-up even if its job was cancelled. Most timeouts are cancelled, so
            // otherwise every new one would have to notify this thread.
            let planned_wake = schedule.next_wake.filter(|time| *time > now);
            let first_due = schedule.jobs.keys().next().map(|timer| timer.due);
            schedule.next_wake = first_due.into_iter().chain(planned_wake).min();
            if let Some(next_wake) = schedule.next_wake {
                self.wake_thread.wait_until(&mut schedule, next_wake);
            } else {
                self.wake_thread.wait(&mut schedule);
            }
        }
        // As in `cancel`, release the lock before dropping the jobs.
        let never_run = std::mem::take(&mut schedule.jobs);
        drop(schedule);
        drop(never_run);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::mpsc::{self, RecvTimeoutError};

    const TIMEOUT: Duration = Duration::from_secs(30);

    #[test]
    fn jobs_run_in_the_order_of_their_deadlines_unless_cancelled() {
        let timers = Timers::start();
        let (sender, ran) = mpsc::channel();
        let after = |seconds: f32, name: &'static str| {
            let sender = sender.clone();
            timers.after(Duration::from_secs_f32(seconds), move || sender.send(name).unwrap())
        };
        let cancelled = after(1000.0, "cancelled");
        after(2000.0, "never");
        after(0.0, "first");
        after(0.01, "second");
        timers.cancel(cancelled);
        assert_eq!(ran.recv_timeout(TIMEOUT), Ok("first"));
        assert_eq!(ran.recv_timeout(TIMEOUT), Ok("second"));
        assert_eq!(timers.schedule.lock().jobs.len(), 1);
        timers.close();
        drop(sender);
        assert_eq!(ran.recv_timeout(TIMEOUT), Err(RecvTimeoutError::Disconnected));
    }
}
