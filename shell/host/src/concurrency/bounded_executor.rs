//! A bounded share of a pool.

use super::ThreadPool;
use parking_lot::Mutex;
use std::{collections::VecDeque, sync::Arc};

type Job = Box<dyn FnOnce() + Send>;

#[derive(Default)]
struct Queue {
    waiting: VecDeque<Job>,
    running: usize,
}

/// Runs jobs in the order they come, on at most `width` of the pool's threads.
pub struct BoundedExecutor {
    pool: Arc<ThreadPool>,
    width: usize,
    /// Guards the waiting jobs and the count. None runs under it.
    queue: Arc<Mutex<Queue>>,
}

impl BoundedExecutor {
    pub fn new(pool: &Arc<ThreadPool>, width: usize) -> Self {
        Self { pool: pool.clone(), width, queue: Arc::default() }
    }

    pub fn waiting(&self) -> usize {
        self.queue.lock().waiting.len()
    }

    pub fn run(&self, job: impl FnOnce() + Send + 'static) {
        let mut queue = self.queue.lock();
        if queue.running == self.width {
            return queue.waiting.push_back(Box::new(job));
        }
        queue.running += 1;
        drop(queue);
        let queue = self.queue.clone();
        self.pool.run(move || work(&queue, Box::new(job)));
    }
}

fn work(queue: &Mutex<Queue>, mut job: Job) {
    loop {
        // The panic hook has reported it, and the lane must keep its width.
        let _ = std::panic::catch_unwind(std::panic::AssertUnwindSafe(job));
        let mut queue = queue.lock();
        match queue.waiting.pop_front() {
            Some(next) => job = next,
            None => return queue.running -= 1,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::mpsc;

    #[test]
    fn a_full_lane_holds_up_only_its_own_jobs() {
        let pool = Arc::default();
        let (full, other) = (BoundedExecutor::new(&pool, 2), BoundedExecutor::new(&pool, 2));
        let (gate, (sender, done)) = (Arc::new(Mutex::new(())), mpsc::channel());
        let closed = gate.lock();
        for _ in 0..10 {
            let (gate, sender) = (gate.clone(), sender.clone());
            full.run(move || {
                drop(gate.lock());
                sender.send("full").unwrap();
            });
        }
        other.run(move || sender.send("other").unwrap());
        assert_eq!((done.recv(), full.waiting()), (Ok("other"), 8));
        drop(closed);
        assert_eq!(done.iter().count(), 10);
    }
}
