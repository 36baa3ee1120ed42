//! The library: the store, a view of it in memory, and all that changes it. Knows nothing of egui.

mod consent;
mod draft;
mod edit;
mod entry;
mod facet;
mod history;
mod matching;
mod play;
mod playtime;
mod reconcile;
mod scan;
mod shelf;

pub use consent::Consent;
pub use draft::Draft;
pub use edit::Undo;
pub use entry::{Entry, Status};
pub use facet::Facet;
pub use history::{Week, weeks};
pub use scan::{ScanState, ScanSummary, Source};
pub use shelf::Shelf;

use crate::error::Result;
use crate::store::{self, GameId, Store, Tables};
use parking_lot::Mutex;
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub enum Change {
    /// There is a new [`Shelf`].
    Games,
    /// A scan has advanced, or a game has started or ended.
    Activity,
    /// Something failed where no caller could be told.
    Trouble(String),
}

pub struct Library {
    folder: PathBuf,
    /// With the foreign revision that the shelf reflects.
    store: Mutex<(Store, i64)>,
    shelf: Mutex<Arc<Shelf>>,
    scanning: Mutex<()>,
    scan_state: Mutex<ScanState>,
    running: Mutex<HashSet<GameId>>,
    listener: Box<dyn Fn(&Change) + Send + Sync>,
    watcher: Mutex<Option<notify::RecommendedWatcher>>,
}

impl Library {
    /// Opens or creates the library in `folder`. `listener` may be called on any thread.
    pub fn open(
        folder: &Path,
        listener: impl Fn(&Change) + Send + Sync + 'static,
    ) -> Result<Arc<Self>> {
        let mut store = Store::open(folder)?;
        let revision = store.foreign_revision()?;
        let library = Arc::new(Self {
            folder: folder.into(),
            shelf: Mutex::new(Arc::new(store.read(Shelf::load)?)),
            store: Mutex::new((store, revision)),
            scanning: Mutex::default(),
            scan_state: Mutex::default(),
            running: Mutex::default(),
            listener: Box::new(listener),
            watcher: Mutex::default(),
        });
        library.follow_other_processes();
        Ok(library)
    }

    pub fn shelf(&self) -> Arc<Shelf> {
        self.shelf.lock().clone()
    }

    fn follow_other_processes(self: &Arc<Self>) {
        let (sender, commits) = std::sync::mpsc::sync_channel(1);
        let library = Arc::downgrade(self);
        // On a thread of its own, because a watcher must not be dropped inside its callback.
        std::thread::spawn(move || {
            while commits.recv().is_ok()
                && let Some(library) = library.upgrade()
            {
                if let Err(error) = library.catch_up() {
                    library.announce(&Change::Trouble(error.to_string()));
                }
            }
        });
        // A commit may have come between loading and watching.
        let late = sender.clone();
        match store::watch(&self.folder, move || _ = sender.try_send(())) {
            Ok(watcher) => *self.watcher.lock() = Some(watcher),
            Err(error) => self.announce(&Change::Trouble(format!(
                "Changes made on the command line will show only after a scan: {error}"
            ))),
        }
        _ = late.try_send(());
    }

    fn catch_up(&self) -> Result<()> {
        let renewed = self.renew_shelf(&mut self.store.lock(), Some(Vec::new()))?;
        if renewed {
            self.announce(&Change::Games);
        }
        Ok(())
    }

    /// Runs one transaction. Besides its value, `write` returns the games it changed, or `None` for any.
    fn write<T>(
        &self,
        write: impl FnOnce(&Tables<'_>) -> Result<(T, Option<Vec<GameId>>)>,
    ) -> Result<T> {
        let mut store = self.store.lock();
        let ((value, games), changed) = store.0.write(write)?;
        let renewed =
            self.renew_shelf(&mut store, if changed { games } else { Some(Vec::new()) })?;
        drop(store);
        if renewed {
            self.announce(&Change::Games);
        }
        Ok(value)
    }

    fn renew_shelf(
        &self,
        (store, seen): &mut (Store, i64),
        changed: Option<Vec<GameId>>,
    ) -> Result<bool> {
        let revision = store.foreign_revision()?;
        let shelf = match changed.filter(|_| revision == *seen) {
            Some(games) if games.is_empty() => return Ok(false),
            Some(games) => store.read(|tables| self.shelf().reload(tables, &games))?,
            None => store.read(Shelf::load)?,
        };
        *seen = revision;
        // The old shelf is freed after the lock is released.
        let _old = std::mem::replace(&mut *self.shelf.lock(), Arc::new(shelf));
        Ok(true)
    }

    fn announce(&self, change: &Change) {
        (self.listener)(change);
    }
}

/// In Unix seconds.
pub fn now() -> i64 {
    jiff::Timestamp::now().as_second()
}
