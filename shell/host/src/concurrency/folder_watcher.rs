//! Reports changes in folders, using the system's file notifications rather than polling.

use notify::{
    Config, EventKind, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher as _,
    event::{AccessKind, AccessMode},
};
use std::{path::Path, sync::mpsc, time::Duration};

/// Events arrive in the middle of a write, so a change is reported only after this long without one.
const DEBOUNCE: Duration = Duration::from_millis(20);
/// The shorter delay that is enough when the system reports that the writer has closed the file.
const DEBOUNCE_AFTER_CLOSE: Duration = Duration::from_millis(3);

/// Watches a set of folders until it is dropped, and debounces their changes.
pub struct FolderWatcher(RecommendedWatcher);

impl FolderWatcher {
    /// `on_change` runs on a thread of its own, once for each burst of changes to relevant paths.
    pub fn new(
        is_relevant: impl Fn(&Path) -> bool + Send + 'static,
        mut on_change: impl FnMut() + Send + 'static,
    ) -> notify::Result<Self> {
        let (sender, changes) = mpsc::channel();
        let on_event = move |event: notify::Result<notify::Event>| {
            // An error may mean that events were lost. The default event has no paths, so it counts
            // as a change.
            let event = event.unwrap_or_default();
            let delay = match event.kind {
                EventKind::Access(AccessKind::Close(AccessMode::Write)) => DEBOUNCE_AFTER_CLOSE,
                EventKind::Access(_) => return,
                _ => DEBOUNCE,
            };
            if event.paths.is_empty() || event.paths.iter().any(|path| is_relevant(path)) {
                let _ = sender.send(delay);
            }
        };
        let kinds = EventKindMask::CORE | EventKindMask::ACCESS_CLOSE;
        let watcher = RecommendedWatcher::new(on_event, Config::default().with_event_kinds(kinds))?;
        std::thread::spawn(move || {
            while let Ok(mut delay) = changes.recv() {
                while let Ok(next) = changes.recv_timeout(delay) {
                    delay = next;
                }
                on_change();
            }
        });
        Ok(Self(watcher))
    }

    /// Watches the entries of `folder`, but not the contents of its subfolders.
    pub fn add(&mut self, folder: &Path) -> notify::Result<()> {
        self.0.watch(folder, RecursiveMode::NonRecursive)
    }

    /// Watches `folder` and everything below it.
    pub fn add_recursive(&mut self, folder: &Path) -> notify::Result<()> {
        self.0.watch(folder, RecursiveMode::Recursive)
    }

    /// Stops watching `folder`.
    pub fn remove(&mut self, folder: &Path) {
        // This fails for a deleted folder, which is no longer watched anyway.
        let _ = self.0.unwatch(folder);
    }
}
