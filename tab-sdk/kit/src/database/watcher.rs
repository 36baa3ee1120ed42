//! Notices the commits of any process.

use super::Database;
use notify::{RecommendedWatcher, RecursiveMode, Watcher as _};
use std::sync::mpsc::sync_channel;

/// Watches a database until it is dropped.
pub struct Watcher {
    _watcher: RecommendedWatcher,
}

impl Database {
    /// Calls `on_commit` on a thread of its own after this or any other process has written.
    /// Commits in quick succession may share one call.
    ///
    /// It is also called once at the start, for any commit since the data was loaded.
    pub fn watch(&self, on_commit: impl Fn() + Send + 'static) -> std::io::Result<Watcher> {
        let marker = self.schema.change_marker(self.folder());
        let (sender, commits) = sync_channel(1);
        let first_call = sender.clone();
        let on_event = move |event: notify::Result<notify::Event>| {
            // After an error, a change may have been missed.
            let is_relevant = event.ok().is_none_or(|event| {
                let is_marker =
                    event.paths.iter().any(|path| path.file_name() == marker.file_name());
                event.need_rescan() || (is_marker && !event.kind.is_access())
            });
            if is_relevant {
                _ = sender.try_send(());
            }
        };
        let mut watcher = notify::recommended_watcher(on_event).map_err(std::io::Error::other)?;
        watcher.watch(self.folder(), RecursiveMode::NonRecursive).map_err(std::io::Error::other)?;
        _ = first_call.try_send(());
        // `on_commit` may drop the watcher, which must not happen on the watcher's own thread.
        std::thread::spawn(move || {
            for () in commits {
                on_commit();
            }
        });
        Ok(Watcher { _watcher: watcher })
    }
}
