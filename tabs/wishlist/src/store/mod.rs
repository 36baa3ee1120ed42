//! The SQLite file, shared safely between threads and between processes.

mod backups;
mod edit;
mod files;
mod pages;
mod quotes;
mod schema;
mod settings;
mod snapshot;
#[cfg(test)]
mod tests;

pub use backups::Backup;
pub use edit::{Edit, Side, check_room};
pub use quotes::PricePoint;
pub use settings::{Followed, Settings};
pub use snapshot::Snapshot;

use notify::{RecommendedWatcher, RecursiveMode, Watcher as _};
use parking_lot::Mutex;
use rusqlite::{Connection, TransactionBehavior};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use tempfile::TempDir;

use crate::error::{Error, Result};

const DATABASE: &str = "wishlist.sqlite";
/// Rewritten after each commit. The database's own files change before a commit can be read.
const CHANGE_MARKER: &str = "wishlist.changed";

pub struct Store {
    folder: PathBuf,
    db: Mutex<Connection>,
    /// Replaced only while `db` is locked, so it never goes back in time.
    snapshot: Mutex<Arc<Snapshot>>,
    on_change: Box<dyn Fn() + Send + Sync>,
    read_only: Option<ReadOnly>,
}

/// A wishlist that cannot be written is read from a copy.
struct ReadOnly {
    obstacle: PathBuf,
    _copy: TempDir,
}

impl Store {
    /// Opens or creates the wishlist in `folder`. `on_change` runs after each new snapshot.
    pub fn open(folder: &Path, on_change: impl Fn() + Send + Sync + 'static) -> Result<Self> {
        std::fs::create_dir_all(folder)
            .map_err(|source| Error::Write { path: folder.to_owned(), source })?;
        let path = folder.join(DATABASE);
        // Looked at first: the marker is written only once the database has its tables.
        let had_data = folder.join(CHANGE_MARKER).exists() && path.exists();
        if had_data && path.metadata().is_ok_and(|file| file.len() == 0) {
            // SQLite would delete its log, which may be all that is left.
            return Err(Error::Emptied(path));
        }
        if !path.exists() {
            // Or the next process would take the new file for an emptied one.
            let _ = std::fs::remove_file(folder.join(CHANGE_MARKER));
        }
        let store = match files::obstacle(folder, &path) {
            Some(obstacle) => Self::read_copy(&path, obstacle),
            None => {
                files::unlock_companions(&path);
                Self::read(&path, had_data)
            }
        };
        let store = store.map_err(|error| error.while_opening(&path))?;
        Ok(Self { folder: folder.to_owned(), on_change: Box::new(on_change), ..store })
    }

    /// Opens a database without touching it.
    fn open_copy_of(path: &Path) -> Result<Self> {
        Self::read_copy(path, path.to_owned()).map_err(|error| error.while_opening(path))
    }

    fn read_copy(path: &Path, obstacle: PathBuf) -> Result<Self> {
        let folder = tempfile::tempdir()
            .map_err(|source| Error::Write { path: std::env::temp_dir(), source })?;
        let copy = folder.path().join(DATABASE);
        files::copy(path, &copy)?;
        let store = Self::read(&copy, false).map_err(|error| match error {
            Error::NewerDatabase { found, .. } => Error::NewerDatabase { path: path.into(), found },
            other => other,
        })?;
        Ok(Self { read_only: Some(ReadOnly { obstacle, _copy: folder }), ..store })
    }

    fn read(path: &Path, had_data: bool) -> Result<Self> {
        let mut db = schema::open(path, had_data)?;
        let snapshot =
            Snapshot { revision: -1, ..Snapshot::default() }.caught_up(&*db.transaction()?)?;
        Ok(Self {
            folder: PathBuf::new(),
            db: Mutex::new(db),
            snapshot: Mutex::new(Arc::new(snapshot.unwrap_or_default())),
            on_change: Box::new(|| ()),
            read_only: None,
        })
    }

    /// Fails, with the reason, if the wishlist can only be read.
    pub fn check_writable(&self) -> Result<()> {
        self.read_only.as_ref().map_or(Ok(()), |it| Err(Error::ReadOnly(it.obstacle.clone())))
    }

    pub fn snapshot(&self) -> Arc<Snapshot> {
        self.snapshot.lock().clone()
    }

    /// Runs `change` in one transaction. On `Ok` it is on disk; on `Err` none of it is.
    pub fn write<T>(&self, change: impl FnOnce(&Edit) -> Result<T>) -> Result<T> {
        self.check_writable()?;
        self.announcing(|db| {
            let tx = db.transaction_with_behavior(TransactionBehavior::Immediate)?;
            let before = self.catch_up(&tx)?;
            let edit = Edit { db: &tx, before: &before };
            let result = change(&edit)?;
            tx.execute("UPDATE state SET revision = ?", [edit.revision()])?;
            // Read before the commit, so that nothing can fail once the change is on disk.
            let after = before.caught_up(&tx)?.map_or(before, Arc::new);
            tx.commit()?;
            // Without the marker, other processes still catch up at their next write.
            let _ = std::fs::write(self.folder.join(CHANGE_MARKER), after.revision.to_string());
            *self.snapshot.lock() = after;
            Ok(result)
        })
    }

    /// Picks up what other processes have written.
    pub fn refresh(&self) -> Result<()> {
        self.announcing(|db| self.catch_up(&*db.transaction()?).map(drop))
    }

    /// Refreshes whenever another process writes, until the returned watcher is dropped.
    pub fn watch(
        self: &Arc<Self>,
        on_error: impl Fn(Error) + Send + 'static,
    ) -> notify::Result<RecommendedWatcher> {
        let store = Arc::downgrade(self);
        let refresh = move || {
            if let Some(Err(error)) = store.upgrade().map(|store| store.refresh()) {
                on_error(error);
            }
        };
        let mut watcher =
            notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
                let relevant = event.map_or(true, |event| {
                    let marked = event.paths.iter().any(|path| path.ends_with(CHANGE_MARKER));
                    event.need_rescan() || (marked && !event.kind.is_access())
                });
                if relevant {
                    refresh();
                }
            })?;
        watcher.watch(&self.folder, RecursiveMode::NonRecursive)?;
        Ok(watcher)
    }

    fn catch_up(&self, db: &Connection) -> Result<Arc<Snapshot>> {
        schema::ensure_current(db)?;
        if let Some(newer) = self.snapshot().caught_up(db)? {
            *self.snapshot.lock() = Arc::new(newer);
        }
        Ok(self.snapshot())
    }

    /// Calls `on_change` outside the lock, so that it may use the store.
    fn announcing<T>(&self, work: impl FnOnce(&mut Connection) -> Result<T>) -> Result<T> {
        let mut db = self.db.lock();
        let revision = self.snapshot().revision;
        let result = work(&mut db);
        drop(db);
        if self.snapshot().revision != revision {
            (self.on_change)();
        }
        result
    }
}
