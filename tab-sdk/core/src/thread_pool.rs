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
    work: Condvar,
}

/// Runs jobs that may wait for each other, so it adds a thread whenever none is idle.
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
            // If the system has no thread to give, the job waits for one of those there are.
            queue.threads +=
                usize::from(std::thread::Builder::new().spawn(move || work(&shared)).is_ok());
        }
        drop(queue);
        self.0.work.notify_one();
    }
}

impl Drop for ThreadPool {
    fn drop(&mut self) {
        self.0.queue.lock().closed = true;
        self.0.work.notify_all();
    }
}

fn work(shared: &Shared) {
    let mut queue = shared.queue.lock();
    loop {
        if let Some(job) = queue.jobs.pop_front() {
            // The panic hook has reported it, and the thread must stay counted.
            parking_lot::MutexGuard::unlocked(&mut queue, || drop(crate::panics::guard(job)));
        } else if queue.closed || queue.idle >= ThreadPool::MAX_IDLE {
            queue.threads -= 1;
            return;
        } else {
            queue.idle += 1;
            shared.work.wait(&mut queue);
            queue.idle -= 1;
        }
    }
}
