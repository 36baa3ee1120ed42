//! Limits how many threads of a shared pool one user may occupy, so that it cannot starve the others.

use parking_lot::Mutex;
use std::{collections::VecDeque, sync::Arc};
use tab_core::thread_pool::ThreadPool;

type Job = Box<dyn FnOnce() + Send>;

#[derive(Default)]
struct Queue {
    waiting: VecDeque<Job>,
    /// How many of the pool's threads are running this executor's jobs.
    running: usize,
}

/// Starts jobs in order of submission, on at most `max_threads` of the pool's threads.
pub struct BoundedExecutor {
    pool: Arc<ThreadPool>,
    max_threads: usize,
    /// No job runs while this lock is held.
    queue: Arc<Mutex<Queue>>,
}

impl BoundedExecutor {
    pub fn new(pool: &Arc<ThreadPool>, max_threads: usize) -> Self {
        Self { pool: pool.clone(), max_threads, queue: Arc::default() }
    }

    /// The number of jobs that have not started yet.
    pub fn waiting(&self) -> usize {
        self.queue.lock().waiting.len()
    }

    /// Starts `job`, or queues it if `max_threads` jobs are running. Never waits for a job.
    pub fn run(&self, job: impl FnOnce() + Send + 'static) {
        let mut queue = self.queue.lock();
        if queue.running == self.max_threads {
            queue.waiting.push_back(Box::new(job));
            return;
        }
        queue.running += 1;
        drop(queue);
        let queue = self.queue.clone();
        self.pool.run(move || run_until_idle(&queue, Box::new(job)));
    }
}

/// Runs `job`, and then waiting jobs until there are none.
fn run_until_idle(queue: &Mutex<Queue>, mut job: Job) {
    loop {
        // A panic must not end this loop, or `running` would never be decremented. The panic hook
        // has already reported it.
        let _ = std::panic::catch_unwind(std::panic::AssertUnwindSafe(job));
        let mut queue = queue.lock();
        let Some(next) = queue.waiting.pop_front() else {
            queue.running -= 1;
            return;
        };
        job = next;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::{sync::mpsc, time::Duration};

    const TIMEOUT: Duration = Duration::from_secs(30);

    #[test]
    fn a_full_executor_delays_only_its_own_jobs() {
        let pool = Arc::default();
        let full = BoundedExecutor::new(&pool, 2);
        let other = BoundedExecutor::new(&pool, 2);
        let (sender, done) = mpsc::channel();
        let gate = Arc::new(Mutex::new(()));
        let closed = gate.lock();
        for _ in 0..10 {
            let gate = gate.clone();
            let sender = sender.clone();
            full.run(move || {
                drop(gate.lock());
                sender.send("full").unwrap();
            });
        }
        other.run(move || sender.send("other").unwrap());
        assert_eq!(done.recv_timeout(TIMEOUT), Ok("other"));
        assert_eq!(full.waiting(), 8);
        drop(closed);
        let finished = std::iter::from_fn(|| done.recv_timeout(TIMEOUT).ok());
        assert_eq!(finished.count(), 10);
    }
}
