//! Notices changes to the files that the sources read, without polling.
//!
//! Each scan says which paths each source depends on. `plan` turns those into folders to watch,
//! `folders` watches them, and `schedule` decides when a change leads to a scan.

mod folders;
mod plan;
mod schedule;

use folders::FolderWatches;
use parking_lot::Mutex;
use plan::Plan;
use schedule::Schedule;
use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Instant, SystemTime};

/// The paths that each source depends on, by source id.
pub type WatchedPaths = HashMap<String, Arc<[PathBuf]>>;

enum Message {
    Event(notify::Event),
    /// There is a new [`Update`].
    Update,
    Stop,
}

struct Update {
    paths: WatchedPaths,
    /// When the scan that read them began.
    read_at: SystemTime,
}

/// Watches the sources' files until it is dropped.
pub struct SourceWatcher {
    messages: Sender<Message>,
    /// It is kept out of the queue, so that it applies to the events that arrived during its scan.
    update: Arc<Mutex<Option<Update>>>,
}

impl SourceWatcher {
    /// `scan` is called on another thread with the ids of the sources whose files have changed. It
    /// returns whether that changed the library.
    pub fn start(
        scan: impl Fn(&BTreeSet<String>) -> bool + Send + 'static,
    ) -> notify::Result<Self> {
        let (messages, queue) = mpsc::channel();
        let events = messages.clone();
        let watches = FolderWatches::new(move |event| _ = events.send(Message::Event(event)))?;
        let update = Arc::default();
        let watcher = Self { messages, update: Arc::clone(&update) };
        std::thread::spawn(move || run(&queue, &update, watches, scan));
        Ok(watcher)
    }

    /// Replaces what is watched. `read_at` is when the scan that reported `paths` began.
    pub fn watch(&self, paths: WatchedPaths, read_at: SystemTime) {
        let mut update = self.update.lock();
        let read_at = update.as_ref().map_or(read_at, |earlier| earlier.read_at.min(read_at));
        *update = Some(Update { paths, read_at });
        _ = self.messages.send(Message::Update);
    }
}

impl Drop for SourceWatcher {
    fn drop(&mut self) {
        _ = self.messages.send(Message::Stop);
    }
}

fn run(
    queue: &Receiver<Message>,
    update: &Mutex<Option<Update>>,
    mut watches: FolderWatches,
    scan: impl Fn(&BTreeSet<String>) -> bool,
) {
    let mut plan = Plan::default();
    let mut schedule = Schedule::default();
    loop {
        let message = match schedule.next_due() {
            Some(due) => queue.recv_timeout(due.saturating_duration_since(Instant::now())).ok(),
            None => Some(queue.recv().unwrap_or(Message::Stop)),
        };
        let mut changes = Vec::new();
        let latest = update.lock().take();
        if let Some(Update { paths, read_at }) = latest {
            plan = Plan::new(&paths);
            // A file may have changed after it was read and before its folder was watched.
            for folder in watches.follow(&plan) {
                changes.extend(plan.changes_since(&folder, read_at));
            }
        }
        match message {
            Some(Message::Stop) => return,
            Some(Message::Event(event)) => {
                watches.forget_removed(&event);
                changes.extend(plan.changes_in(&event));
            }
            Some(Message::Update) | None => {}
        }
        for change in changes {
            schedule.add(change, Instant::now());
        }
        let due = schedule.take_due(Instant::now());
        if !due.is_empty() {
            let had_effect = scan(&due.iter().map(|change| change.source.to_string()).collect());
            schedule.note_scan(due, had_effect, Instant::now());
        }
    }
}
