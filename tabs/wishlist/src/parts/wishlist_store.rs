//! The part that opens the database and shares it with the other parts.

use parking_lot::Mutex;
use std::path::PathBuf;
use std::sync::Arc;
use tab_kit::database::Watcher;
use tab_sdk::prelude::*;

use crate::database::{Backup, Database, Settings};

/// Holds the one open database of this process.
///
/// The part is created even if the file cannot be opened, so that the tab can show the error and
/// retry.
#[derive(Part)]
#[part(shared)]
#[export(Self)]
pub struct WishlistStore {
    #[import]
    storage: Import<dyn Storage>,
    #[import]
    log: Import<dyn Logger>,
    open: Mutex<Option<Result<OpenDatabase, OpenError>>>,
    /// Raised after every write, by any process.
    pub(crate) changed: Event<()>,
}

struct OpenDatabase {
    database: Arc<Database>,
    _watcher: Option<Watcher>,
}

/// Why the wishlist cannot be opened.
#[derive(Clone, Debug)]
pub(crate) struct OpenError {
    pub error: Error,
    /// The latest backup, if restoring it would fix the error.
    pub backup: Option<Box<Backup>>,
}

impl<E: Into<Error>> From<E> for OpenError {
    fn from(error: E) -> Self {
        Self { error: error.into(), backup: None }
    }
}

impl WishlistStore {
    /// The storage key that tells the shell whether there is background work. The shell reads it
    /// without starting this plugin.
    pub(crate) const BACKGROUND_SETTING: &str = "check_prices";

    pub(crate) fn change_settings(&self, change: impl FnOnce(&mut Settings)) -> Result<()> {
        self.get()?.write(|transaction| transaction.change_settings(change))?;
        self.sync_background_flag()
    }

    /// Updates [`Self::BACKGROUND_SETTING`] to match the wishlist's settings.
    pub(crate) fn sync_background_flag(&self) -> Result<()> {
        let settings = &self.get()?.snapshot().settings;
        let has_work = settings.check_prices || settings.followed.is_some();
        if self.storage.load(Self::BACKGROUND_SETTING)?.unwrap_or(false) == has_work {
            return Ok(());
        }
        self.storage.save(Self::BACKGROUND_SETTING, &has_work)
    }

    pub(crate) fn get(&self) -> Result<Arc<Database>> {
        self.try_get().map_err(|failure| failure.error)
    }

    pub(crate) fn try_get(&self) -> Result<Arc<Database>, OpenError> {
        match self.open.lock().get_or_insert_with(|| self.open()) {
            Ok(open) => Ok(open.database.clone()),
            Err(failure) => Err(failure.clone()),
        }
    }

    pub(crate) fn folder(&self) -> Result<PathBuf> {
        self.storage.data_dir()
    }

    /// Makes the next access reopen the database, if it failed to open or was read-only.
    pub(crate) fn retry(&self) {
        let is_usable = |open: &OpenDatabase| open.database.check_writable().is_ok();
        self.open.lock().take_if(|open| !open.as_ref().is_ok_and(is_usable));
        self.changed.emit(());
    }

    fn open(&self) -> Result<OpenDatabase, OpenError> {
        let changed = self.changed.clone();
        let log = self.log.clone();
        let folder = self.folder()?;
        let database =
            Database::open(&folder, move || changed.emit(())).map_err(|error| OpenError {
                backup: if error.needs_backup() {
                    Backup::latest(&folder).map(Box::new)
                } else {
                    None
                },
                error: error.into(),
            })?;
        let database = Arc::new(database);
        let watcher = database.watch(move |error| log.error(error));
        let watcher = watcher.inspect_err(|error| {
            self.log.warn(format!(
                "Changes by the command line will show only after the next edit: {error}"
            ));
        });
        Ok(OpenDatabase { database, _watcher: watcher.ok() })
    }
}
