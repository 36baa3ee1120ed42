use notify::RecommendedWatcher;
use parking_lot::Mutex;
use std::sync::Arc;
use tab_sdk::prelude::*;

use crate::store::Store;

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
    open: Mutex<Option<Result<Open>>>,
    /// Raised after every write, by any process.
    pub(crate) changed: Event<()>,
}

struct Open {
    store: Arc<Store>,
    _watcher: Option<RecommendedWatcher>,
}

impl WishlistStore {
    pub(crate) fn get(&self) -> Result<Arc<Store>> {
        match self.open.lock().get_or_insert_with(|| self.open()) {
            Ok(open) => Ok(open.store.clone()),
            Err(error) => Err(error.clone()),
        }
    }

    /// Forgets a failure to open the file.
    pub(crate) fn retry(&self) {
        self.open.lock().take_if(|open| open.is_err());
        self.changed.emit(());
    }

    fn open(&self) -> Result<Open> {
        let (changed, log) = (self.changed.clone(), self.log.clone());
        let store = Store::open(&self.storage.data_dir()?, move || changed.emit(()))?;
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
