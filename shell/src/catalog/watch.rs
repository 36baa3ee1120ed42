use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher as _};
use std::{
    path::{Path, PathBuf},
    sync::mpsc,
    time::Duration,
};

/// Watchers fire in the middle of a write, so a change counts once it has been quiet this long.
const QUIET: Duration = Duration::from_millis(20);

/// Reports changes in folders until it is dropped. It never polls.
pub struct Watch(RecommendedWatcher);

impl Watch {
    /// `changed` runs on a thread of its own, once for each burst of changes to paths that `matter`.
    pub fn new(
        matter: impl Fn(&Path) -> bool + Send + 'static,
        mut changed: impl FnMut() + Send + 'static,
    ) -> notify::Result<Self> {
        let (sender, changes) = mpsc::channel();
        let watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            // Reading a file is an event too, and would never end. An error may mean lost events.
            let is_change = event.map_or(true, |event| {
                let paths: &[PathBuf] = &event.paths;
                !matches!(event.kind, EventKind::Access(_))
                    && (paths.is_empty() || paths.iter().any(|p| matter(p)))
            });
            if is_change {
                let _ = sender.send(());
            }
        })?;
        std::thread::spawn(move || {
            while changes.recv().is_ok() {
                while changes.recv_timeout(QUIET).is_ok() {}
                changed();
            }
        });
        Ok(Self(watcher))
    }

    pub fn add(&mut self, folder: &Path, recursive: bool) -> notify::Result<()> {
        self.0.watch(
            folder,
            if recursive { RecursiveMode::Recursive } else { RecursiveMode::NonRecursive },
        )
    }
}
