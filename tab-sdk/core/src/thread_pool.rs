//! A thread pool that grows on demand.

use crate::panics::catch_panic;
use parking_lot::{Condvar, Mutex};
use std::{collections::VecDeque, sync::Arc};

type Job = Box<dyn FnOnce() + Send>;

#[derive(Default)]
struct Queue {
    jobs: VecDeque<Job>,
    idle: usize,
    threads: usize,
    closed: bool,
}

#[derive(Default)]
struct Shared {
    queue: Mutex<Queue>,
    job_queued: Condvar,
}

/// A pool for jobs that may wait for each other. To avoid deadlock, it adds a thread whenever none
/// is idle.
#[derive(Default)]
pub struct ThreadPool(Arc<Shared>);

impl ThreadPool {
    const MAX_THREADS: usize = 512;
    const MAX_IDLE: usize = 4;

    pub fn run(&self, job: impl FnOnce() + Send + 'static) {
        let mut queue = self.0.queue.lock();
        queue.jobs.push_back(Box::new(job));
        if queue.jobs.len() > queue.idle && queue.threads < Self::MAX_THREADS {
            let shared = self.0.clone();
            // If no thread can be spawned, the job waits for an existing one.
            if std::thread::Builder::new().spawn(move || run_worker(&shared)).is_ok() {
                queue.threads += 1;
            }
        }
        drop(queue);
        self.0.job_queued.notify_one();
    }
}

impl Drop for ThreadPool {
    fn drop(&mut self) {
        self.0.queue.lock().closed = true;
        self.0.job_queued.notify_all();
    }
}

fn run_worker(shared: &Shared) {
    let mut queue = shared.queue.lock();
    loop {
        if let Some(job) = queue.jobs.pop_front() {
            // Catch a panic so that the worker survives and `threads` stays correct. The panic hook
            // has already printed it.
            parking_lot::MutexGuard::unlocked(&mut queue, || drop(catch_panic(job)));
        } else if queue.closed || queue.idle >= ThreadPool::MAX_IDLE {
            queue.threads -= 1;
            return;
        } else {
            queue.idle += 1;
            shared.job_queued.wait(&mut queue);
            queue.idle -= 1;
        }
    }
}
