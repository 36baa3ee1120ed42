//! Reports changes in folders. It never polls.

use notify::{
    Config, EventKind, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher as _,
    event::{AccessKind, AccessMode},
};
use std::{path::Path, sync::mpsc, time::Duration};

/// Watchers fire in the middle of a write, so a change counts once it has been quiet this long.
const QUIET: Duration = Duration::from_millis(20);
/// Where the system tells that the writer has closed the file.
const QUIET_AFTER_CLOSE: Duration = Duration::from_millis(3);

pub struct FolderWatcher(RecommendedWatcher);

impl FolderWatcher {
    /// `changed` runs on a thread of its own, once for each burst of changes to paths that `matter`.
    pub fn new(
        matter: impl Fn(&Path) -> bool + Send + 'static,
        mut changed: impl FnMut() + Send + 'static,
    ) -> notify::Result<Self> {
        let (sender, changes) = mpsc::channel();
        let handle = move |event: notify::Result<notify::Event>| {
            // An error may mean lost events.
            let event = event.unwrap_or_default();
            let quiet = match event.kind {
                EventKind::Access(AccessKind::Close(AccessMode::Write)) => QUIET_AFTER_CLOSE,
                EventKind::Access(_) => return,
                _ => QUIET,
            };
            if event.paths.is_empty() || event.paths.iter().any(|path| matter(path)) {
                let _ = sender.send(quiet);
            }
        };
        let kinds = EventKindMask::CORE | EventKindMask::ACCESS_CLOSE;
        let watcher = RecommendedWatcher::new(handle, Config::default().with_event_kinds(kinds))?;
        std::thread::spawn(move || {
            while let Ok(mut quiet) = changes.recv() {
                while let Ok(next) = changes.recv_timeout(quiet) {
                    quiet = next;
                }
                changed();
            }
        });
        Ok(Self(watcher))
    }

    pub fn add(&mut self, folder: &Path, recursive: bool) -> notify::Result<()> {
        let mode = if recursive { RecursiveMode::Recursive } else { RecursiveMode::NonRecursive };
        self.0.watch(folder, mode)
    }

    pub fn remove(&mut self, folder: &Path) {
        // One that has been deleted is no longer watched.
        let _ = self.0.unwatch(folder);
    }
}
