//! Notices changes to plugin files and to the settings.

use crate::host::Host;
use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher as _};
use std::{
    path::{Path, PathBuf},
    sync::{Arc, mpsc},
    time::Duration,
};
use tab_sdk::services::{Level, Notification};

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

impl Host {
    /// Follows the plugin folders and the settings file from now on.
    pub fn watch_folders(self: &Arc<Self>) {
        let (host, paths) = (Arc::downgrade(self), &self.options.paths);
        let own = self.sources().into_iter().map(|(source, _)| source).chain([paths.settings()]);
        let names: Vec<_> = own.filter_map(|path| Some(path.file_name()?.to_owned())).collect();
        let matter = move |path: &Path| {
            super::is_library_name(path) || names.iter().any(|name| path.ends_with(name))
        };
        let changed = move || {
            let Some(host) = host.upgrade() else { return };
            // A folder may have been replaced. If it has gone again, its parent will tell.
            let _ = host.watch.lock().as_mut().map(|watch| host.add_folders(watch));
            host.rescan();
        };
        let watch = Watch::new(matter, changed).and_then(|mut watch| {
            std::fs::create_dir_all(&paths.config)?;
            std::fs::create_dir_all(&paths.plugins)?;
            watch.add(&paths.config, false)?;
            self.add_folders(&mut watch).map(|()| watch)
        });
        match watch {
            Ok(watch) => *self.watch.lock() = Some(watch),
            Err(error) => self.tell(
                Notification::new(Level::Warning, "Plugin folders are not watched")
                    .body(format!("{error}. Use Rescan on the Plugins page after a change.")),
            ),
        }
    }

    fn add_folders(&self, watch: &mut Watch) -> notify::Result<()> {
        for (source, _) in self.sources() {
            // The parent only tells when the folder itself comes back, and may be closed to us.
            let _ = source.parent().map(|parent| watch.add(parent, false));
            if source.is_dir() {
                watch.add(&source, false)?;
            }
        }
        Ok(())
    }
}
