//! Writes files a moment after they change, and again until that works.

use super::{StoreError, failed_writes::FailedWrites};
use crate::ui_queue::NotificationCenter;
use parking_lot::{Condvar, Mutex, MutexGuard};
use std::{
    collections::HashMap,
    path::{Path, PathBuf},
    sync::Arc,
    time::{Duration, Instant},
};

const RETRY_DELAY: Duration = Duration::from_secs(2);

struct Task {
    due: Instant,
    write: Box<dyn Fn() -> Result<(), StoreError> + Send>,
}

#[derive(Default)]
struct Agenda {
    tasks: HashMap<PathBuf, Task>,
    /// One write runs at a time, so an older one cannot overtake a newer.
    writing: bool,
    closed: bool,
}

/// It has a thread of its own, so nothing that plugins do can hold up saving.
pub struct DebouncedWriter {
    notices: Arc<NotificationCenter>,
    may_write: Box<dyn Fn() -> bool + Send + Sync>,
    /// Guards the tasks. No write runs under it.
    agenda: Mutex<Agenda>,
    changed: Condvar,
    failed: FailedWrites,
}

impl DebouncedWriter {
    /// A write that comes due while `may_write` says no is forgotten.
    pub fn start(
        notices: Arc<NotificationCenter>,
        may_write: impl Fn() -> bool + Send + Sync + 'static,
    ) -> Arc<Self> {
        let (may_write, agenda) = (Box::new(may_write), Mutex::default());
        let writer = Arc::new(Self {
            notices,
            may_write,
            agenda,
            changed: Condvar::new(),
            failed: FailedWrites::default(),
        });
        let for_thread = writer.clone();
        std::thread::spawn(move || for_thread.work());
        writer
    }

    /// Has `write` run within `delay`, in place of any write that is waiting for that file.
    pub fn write(
        &self,
        file: &Path,
        delay: Duration,
        write: impl Fn() -> Result<(), StoreError> + Send + 'static,
    ) {
        let (mut agenda, due) = (self.agenda.lock(), Instant::now() + delay);
        let earlier = agenda.tasks.get(file).map(|task| task.due).filter(|earlier| *earlier <= due);
        let task = Task { due: earlier.unwrap_or(due), write: Box::new(write) };
        agenda.tasks.insert(file.into(), task);
        if earlier.is_none() {
            self.changed.notify_all();
        }
    }

    /// Once this returns, no write of the file is waiting or running.
    pub fn cancel(&self, file: &Path) {
        self.idle_agenda().tasks.remove(file);
        self.failed.remove(file, &self.notices);
    }

    /// Why each file whose write failed has not been saved yet.
    pub fn unsaved(&self) -> Vec<String> {
        self.failed.reasons()
    }

    /// Tries every waiting write now.
    pub fn flush(&self) {
        let mut agenda = self.idle_agenda();
        for file in Vec::from_iter(agenda.tasks.keys().cloned()) {
            self.attempt(&mut agenda, file);
        }
    }

    /// Makes a last attempt, and ends the thread.
    pub fn close(&self) {
        self.flush();
        let mut agenda = self.idle_agenda();
        agenda.closed = true;
        agenda.tasks.clear();
        self.changed.notify_all();
    }

    fn idle_agenda(&self) -> MutexGuard<'_, Agenda> {
        let mut agenda = self.agenda.lock();
        self.changed.wait_while(&mut agenda, |agenda| agenda.writing);
        agenda
    }

    fn work(&self) {
        let mut agenda = self.agenda.lock();
        while !agenda.closed {
            let first = agenda.tasks.iter().min_by_key(|(_, task)| task.due);
            match first.filter(|_| !agenda.writing).map(|(file, task)| (file.clone(), task.due)) {
                Some((file, due)) if due <= Instant::now() => self.attempt(&mut agenda, file),
                Some((_, due)) => drop(self.changed.wait_until(&mut agenda, due)),
                None => self.changed.wait(&mut agenda),
            }
        }
    }

    fn attempt(&self, agenda: &mut MutexGuard<'_, Agenda>, file: PathBuf) {
        let Some(mut task) = agenda.tasks.remove(&file) else { return };
        agenda.writing = true;
        let must_retry = MutexGuard::unlocked(agenda, || {
            let reason = match if (self.may_write)() { (task.write)() } else { Ok(()) } {
                Ok(()) => None,
                Err(lasting @ StoreError::Newer { .. }) => {
                    self.notices.report_file(lasting.to_string());
                    None
                }
                Err(passing) => Some(passing.to_string()),
            };
            match &reason {
                Some(reason) => self.failed.insert(&file, reason.clone(), &self.notices),
                None => self.failed.remove(&file, &self.notices),
            }
            reason.is_some()
        });
        if must_retry {
            task.due = Instant::now() + RETRY_DELAY;
            agenda.tasks.entry(file).or_insert(task);
        }
        agenda.writing = false;
        self.changed.notify_all();
    }
}
