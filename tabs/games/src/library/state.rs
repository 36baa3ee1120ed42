//! The open library: runs transactions on the store, and keeps the snapshot up to date with them.

use super::play_state::{ActivePlays, PlayStates};
use super::scan_state::ScanState;
use super::snapshot::LibrarySnapshot;
use crate::error::Result;
use crate::store::{GameId, Store, Tables};
use parking_lot::Mutex;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use tab_kit::database::Watcher;

/// An event that the library sends to its listener.
pub enum LibraryEvent {
    /// There is a new [`LibrarySnapshot`].
    Games,
    /// A scan has advanced.
    Activity,
    /// A game's [`PlayState`](super::PlayState) has changed.
    Plays,
    /// Background work failed, and there is no caller to return the error to.
    BackgroundError(String),
}

/// The games that a transaction changed, which the snapshot must load again.
pub(super) enum ChangedGames {
    All,
    Only(Vec<GameId>),
    /// No game changed, but the saved filters did.
    SavedFilters,
}

impl ChangedGames {
    const NONE: Self = Self::Only(Vec::new());
}

struct StoreState {
    store: Store,
    /// The value of [`Store::data_version`] when the snapshot was last loaded.
    loaded_version: i64,
}

/// The game library. It can be shared between threads, and other processes may use the same store.
pub struct Library {
    pub(super) folder: PathBuf,
    store: Mutex<StoreState>,
    snapshot: Mutex<Arc<LibrarySnapshot>>,
    /// Held during a scan, so that scans run one at a time.
    pub(super) scanning: Mutex<()>,
    pub(super) scan_state: Mutex<ScanState>,
    /// The games that are being played.
    pub(super) running: ActivePlays,
    listener: Box<dyn Fn(&LibraryEvent) + Send + Sync>,
    watcher: Mutex<Option<Watcher>>,
}

impl Library {
    /// Opens or creates the library in `folder`. `listener` may be called on any thread.
    pub fn open(
        folder: &Path,
        listener: impl Fn(&LibraryEvent) + Send + Sync + 'static,
    ) -> Result<Arc<Self>> {
        let mut store = Store::open(folder)?;
        let loaded_version = store.data_version()?;
        let snapshot = store.read(LibrarySnapshot::load)?;
        if let Err(error) = store.back_up_daily(folder, snapshot.games.len()) {
            eprintln!("The game library was not backed up: {error}");
        }
        let library = Arc::new(Self {
            folder: folder.into(),
            snapshot: Mutex::new(Arc::new(snapshot)),
            store: Mutex::new(StoreState { store, loaded_version }),
            scanning: Mutex::default(),
            scan_state: Mutex::default(),
            running: ActivePlays::default(),
            listener: Box::new(listener),
            watcher: Mutex::default(),
        });
        library.follow_other_processes();
        Ok(library)
    }

    pub fn snapshot(&self) -> Arc<LibrarySnapshot> {
        self.snapshot.lock().clone()
    }

    pub fn play_states(&self) -> PlayStates {
        self.running.states()
    }

    fn follow_other_processes(self: &Arc<Self>) {
        let library = Arc::downgrade(self);
        let watcher = self.store.lock().store.watch(move || {
            if let Some(library) = library.upgrade()
                && let Err(error) = library.catch_up()
            {
                library.emit(&LibraryEvent::BackgroundError(error.to_string()));
            }
        });
        match watcher {
            Ok(watcher) => *self.watcher.lock() = Some(watcher),
            Err(error) => self.emit(&LibraryEvent::BackgroundError(format!(
                "Changes made on the command line will show only after a scan: {error}"
            ))),
        }
    }

    fn catch_up(&self) -> Result<()> {
        let renewed = self.refresh_snapshot(&mut self.store.lock(), ChangedGames::NONE)?;
        if renewed {
            self.emit(&LibraryEvent::Games);
        }
        Ok(())
    }

    pub(super) fn read<T>(&self, read: impl FnOnce(&Tables<'_>) -> Result<T>) -> Result<T> {
        self.store.lock().store.read(read)
    }

    /// Runs one transaction and refreshes the snapshot. `write` returns a value for the caller, and
    /// the games that it changed.
    pub(super) fn write<T>(
        &self,
        write: impl FnOnce(&Tables<'_>) -> Result<(T, ChangedGames)>,
    ) -> Result<T> {
        let mut state = self.store.lock();
        let ((value, games), any_row_changed) = state.store.write(write)?;
        let changed = if any_row_changed { games } else { ChangedGames::NONE };
        let renewed = self.refresh_snapshot(&mut state, changed)?;
        drop(state);
        if renewed {
            self.emit(&LibraryEvent::Games);
        }
        Ok(value)
    }

    /// Loads the `changed` games again, or all games if another process has committed. Returns
    /// whether there is a new snapshot.
    fn refresh_snapshot(&self, state: &mut StoreState, changed: ChangedGames) -> Result<bool> {
        let version = state.store.data_version()?;
        let changed = if version == state.loaded_version { changed } else { ChangedGames::All };
        let snapshot = match changed {
            ChangedGames::Only(games) if games.is_empty() => return Ok(false),
            ChangedGames::Only(games) => {
                state.store.read(|tables| self.snapshot().reload(tables, &games))?
            }
            ChangedGames::SavedFilters => {
                state.store.read(|tables| self.snapshot().reload(tables, &[]))?
            }
            ChangedGames::All => state.store.read(LibrarySnapshot::load)?,
        };
        state.loaded_version = version;
        // Binding the old snapshot frees it only after the lock has been released.
        let _old = std::mem::replace(&mut *self.snapshot.lock(), Arc::new(snapshot));
        Ok(true)
    }

    pub(super) fn emit(&self, change: &LibraryEvent) {
        (self.listener)(change);
    }
}
