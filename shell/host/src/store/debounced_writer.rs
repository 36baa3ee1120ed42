//! Delays writes so that rapid changes are saved once, and retries the writes that fail.

use super::{failed_writes::FailedWrites, json_file::StoreError};
use crate::ui_queue::NotificationCenter;
use parking_lot::{Condvar, Mutex, MutexGuard};
use std::{
    collections::HashMap,
    path::{Path, PathBuf},
    sync::Arc,
    time::{Duration, Instant},
};

const RETRY_DELAY: Duration = Duration::from_secs(2);

struct PendingWrite {
    due: Instant,
    run: Box<dyn Fn() -> Result<(), StoreError> + Send>,
}

#[derive(PartialEq)]
enum Outcome {
    Done,
    Retry,
}

#[derive(Default)]
struct Queue {
    pending: HashMap<PathBuf, PendingWrite>,
    /// Only one write runs at a time, so an older write cannot overwrite a newer one.
    is_writing: bool,
    is_closed: bool,
}

/// Runs writes on its own thread, so that nothing a plugin does can delay saving.
pub struct DebouncedWriter {
    notices: Arc<NotificationCenter>,
    may_write: Box<dyn Fn() -> bool + Send + Sync>,
    /// No write runs while this lock is held.
    queue: Mutex<Queue>,
    changed: Condvar,
    failed: FailedWrites,
}

impl DebouncedWriter {
    /// Starts the writer's thread. A write that is due while `may_write` returns false is
    /// discarded.
    pub fn start(
        notices: Arc<NotificationCenter>,
        may_write: impl Fn() -> bool + Send + Sync + 'static,
    ) -> Arc<Self> {
        let writer = Arc::new(Self {
            notices,
            may_write: Box::new(may_write),
            queue: Mutex::default(),
            changed: Condvar::new(),
            failed: FailedWrites::default(),
        });
        let for_thread = writer.clone();
        std::thread::spawn(move || for_thread.run());
        writer
    }

    /// Schedules `write` to run within `delay`. It replaces any pending write of the same file.
    pub fn write(
        &self,
        file: &Path,
        delay: Duration,
        write: impl Fn() -> Result<(), StoreError> + Send + 'static,
    ) {
        let mut queue = self.queue.lock();
        let due = Instant::now() + delay;
        match queue.pending.get_mut(file) {
            // Keep the earlier time, so that constant changes cannot postpone the write forever.
            Some(pending) if pending.due <= due => pending.run = Box::new(write),
            _ => {
                queue.pending.insert(file.into(), PendingWrite { due, run: Box::new(write) });
                self.changed.notify_all();
            }
        }
    }

    /// Discards the file's pending write, after waiting for any write that is running.
    pub fn cancel(&self, file: &Path) {
        self.lock_when_idle().pending.remove(file);
        self.failed.remove(file, &self.notices);
    }

    /// The error message of each file whose last write failed.
    pub fn unsaved(&self) -> Vec<String> {
        self.failed.reasons()
    }

    /// Attempts every pending write now, on the calling thread.
    pub fn flush(&self) {
        let mut queue = self.lock_when_idle();
        for file in Vec::from_iter(queue.pending.keys().cloned()) {
            self.attempt(&mut queue, file);
        }
    }

    /// Attempts every pending write one last time, and ends the thread.
    pub fn close(&self) {
        self.flush();
        let mut queue = self.lock_when_idle();
        queue.is_closed = true;
        queue.pending.clear();
        self.changed.notify_all();
    }

    /// Locks the queue once no write is running.
    fn lock_when_idle(&self) -> MutexGuard<'_, Queue> {
        let mut queue = self.queue.lock();
        self.changed.wait_while(&mut queue, |queue| queue.is_writing);
        queue
    }

    /// The body of the writer's thread.
    fn run(&self) {
        let mut queue = self.queue.lock();
        while !queue.is_closed {
            let next = queue.pending.iter().min_by_key(|(_, write)| write.due);
            let next = next.map(|(file, write)| (file.clone(), write.due));
            match next {
                Some(_) if queue.is_writing => self.changed.wait(&mut queue),
                Some((file, due)) if due <= Instant::now() => self.attempt(&mut queue, file),
                Some((_, due)) => drop(self.changed.wait_until(&mut queue, due)),
                None => self.changed.wait(&mut queue),
            }
        }
    }

    /// Runs the file's pending write with the lock released, and queues it again if it fails.
    fn attempt(&self, queue: &mut MutexGuard<'_, Queue>, file: PathBuf) {
        let Some(mut write) = queue.pending.remove(&file) else { return };
        queue.is_writing = true;
        let outcome = MutexGuard::unlocked(queue, || self.write_and_report(&file, &write));
        if outcome == Outcome::Retry {
            write.due = Instant::now() + RETRY_DELAY;
            // A newer write that was queued meanwhile takes precedence.
            queue.pending.entry(file).or_insert(write);
        }
        queue.is_writing = false;
        self.changed.notify_all();
    }

    fn write_and_report(&self, file: &Path, write: &PendingWrite) -> Outcome {
        let result = if (self.may_write)() { (write.run)() } else { Ok(()) };
        match result {
            Ok(()) => {}
            // A newer version's file is never overwritten, so a retry cannot succeed.
            Err(error @ StoreError::Newer { .. }) => self.notices.report_file(error.to_string()),
            Err(error) => {
                self.failed.insert(file, error.to_string(), &self.notices);
                return Outcome::Retry;
            }
        }
        self.failed.remove(file, &self.notices);
        Outcome::Done
    }
}
