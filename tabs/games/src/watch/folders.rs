//! Keeps the operating system's watches in step with a plan.

use super::plan::{Depth, Plan, changes_entry};
use notify::{Config, Event, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher as _};
use std::collections::HashMap;
use std::path::PathBuf;

/// The watched folders. `notify` selects events for a whole watcher, so each [`Depth`] has one.
pub struct FolderWatches {
    entries: RecommendedWatcher,
    contents: RecommendedWatcher,
    active: HashMap<PathBuf, Depth>,
}

impl FolderWatches {
    pub fn new(on_event: impl Fn(Event) + Clone + Send + 'static) -> notify::Result<Self> {
        let watcher = |kinds| {
            let on_event = on_event.clone();
            let handler = move |event: notify::Result<Event>| _ = event.map(&on_event);
            RecommendedWatcher::new(handler, Config::default().with_event_kinds(kinds))
        };
        let entries = EventKindMask::CREATE | EventKindMask::REMOVE | EventKindMask::MODIFY_NAME;
        Ok(Self {
            entries: watcher(entries)?,
            contents: watcher(entries | EventKindMask::MODIFY_DATA)?,
            active: HashMap::new(),
        })
    }

    /// Watches exactly the plan's folders. Returns those that were not watched in this way before.
    pub fn follow(&mut self, plan: &Plan) -> Vec<PathBuf> {
        let wanted: HashMap<_, _> = plan.folders().collect();
        self.unwatch(|path, depth| wanted.get(path) != Some(&depth));
        let mut added = Vec::new();
        for (path, depth) in wanted {
            if self.active.contains_key(path) {
                continue;
            }
            match self.watcher(depth).watch(path, RecursiveMode::NonRecursive) {
                Ok(()) => {
                    self.active.insert(path.clone(), depth);
                    added.push(path.clone());
                }
                Err(error) if matches!(error.kind, notify::ErrorKind::MaxFilesWatch) => {
                    eprintln!("Some launchers' changes will show only after a scan: {error}");
                    break;
                }
                // The scan has already reported a folder that cannot be read.
                Err(_) => {}
            }
        }
        added
    }

    /// A watch follows a folder that is moved, and ends when it is deleted. Dropping it here lets
    /// the next plan watch the folder that takes its place.
    pub fn forget_removed(&mut self, event: &Event) {
        if changes_entry(event.kind) && event.paths.iter().any(|it| self.active.contains_key(it)) {
            self.unwatch(|folder, _| event.paths.iter().any(|path| folder.starts_with(path)));
        }
    }

    fn unwatch(&mut self, is_unwanted: impl Fn(&PathBuf, Depth) -> bool) {
        let unwanted: Vec<_> =
            self.active.extract_if(|it, depth| is_unwanted(it, *depth)).collect();
        for (path, depth) in unwanted {
            _ = self.watcher(depth).unwatch(&path);
        }
    }

    fn watcher(&mut self, depth: Depth) -> &mut RecommendedWatcher {
        match depth {
            Depth::Entries => &mut self.entries,
            Depth::Contents => &mut self.contents,
        }
    }
}
