use notify::RecommendedWatcher;
use parking_lot::Mutex;
use std::path::PathBuf;
use std::sync::Arc;
use tab_sdk::prelude::*;

use crate::store::{Backup, Settings, Store};

/// The one open store of this process.
///
/// A file that cannot be opened does not fail the part, so the tab can say why and try again.
#[derive(Part)]
#[part(shared)]
#[export(Self)]
pub struct WishlistStore {
    #[import]
    storage: Import<dyn Storage>,
    #[import]
    log: Import<dyn Logger>,
    open: Mutex<Option<Result<Open, Failure>>>,
    /// Raised after every write, by any process.
    pub(crate) changed: Event<()>,
}

struct Open {
    store: Arc<Store>,
    _watcher: Option<RecommendedWatcher>,
}

/// Why the wishlist cannot be opened.
#[derive(Clone, Debug)]
pub(crate) struct Failure {
    pub error: Error,
    /// The latest backup, if that is the remedy.
    pub backup: Option<Backup>,
}

impl<E: Into<Error>> From<E> for Failure {
    fn from(error: E) -> Self {
        Self { error: error.into(), backup: None }
    }
}

impl WishlistStore {
    /// Tells the shell, which reads it without starting this plugin, that there is background work.
    pub(crate) const BACKGROUND_SETTING: &str = "check_prices";

    pub(crate) fn change_settings(&self, change: impl FnOnce(&mut Settings)) -> Result<()> {
        self.get()?.write(|edit| edit.change_settings(change))?;
        self.mirror_settings()
    }

    pub(crate) fn mirror_settings(&self) -> Result<()> {
        let settings = &self.get()?.snapshot().settings;
        let has_work = settings.check_prices || settings.followed.is_some();
        if self.storage.load(Self::BACKGROUND_SETTING)?.unwrap_or(false) == has_work {
            return Ok(());
        }
        self.storage.save(Self::BACKGROUND_SETTING, &has_work)
    }

    pub(crate) fn get(&self) -> Result<Arc<Store>> {
        self.try_get().map_err(|failure| failure.error)
    }

    pub(crate) fn try_get(&self) -> Result<Arc<Store>, Failure> {
        match self.open.lock().get_or_insert_with(|| self.open()) {
            Ok(open) => Ok(open.store.clone()),
            Err(failure) => Err(failure.clone()),
        }
    }

    pub(crate) fn folder(&self) -> Result<PathBuf> {
        self.storage.data_dir()
    }

    /// Forgets that the file could not be opened, or not written.
    pub(crate) fn retry(&self) {
        let is_usable = |open: &Open| open.store.check_writable().is_ok();
        self.open.lock().take_if(|open| !open.as_ref().is_ok_and(is_usable));
        self.changed.emit(());
    }

    fn open(&self) -> Result<Open, Failure> {
        let (changed, log, folder) = (self.changed.clone(), self.log.clone(), self.folder()?);
        let store = Store::open(&folder, move || changed.emit(())).map_err(|error| Failure {
            backup: Backup::latest(&folder).filter(|_| error.needs_backup()),
            error: error.into(),
        })?;
        let store = Arc::new(store);
        let watcher = store.watch(move |error| log.error(error));
        let watcher = watcher.inspect_err(|error| {
            self.log.warn(format!(
                "Changes by the command line will show only after the next edit: {error}"
            ));
        });
        // Another process may have written before the watch began.
        store.refresh()?;
        Ok(Open { store, _watcher: watcher.ok() })
    }
}
