//! Opens the database, runs transactions, and keeps the snapshot up to date.

use notify::{RecommendedWatcher, RecursiveMode, Watcher as _};
use parking_lot::Mutex;
use rusqlite::{Connection, TransactionBehavior};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use tempfile::TempDir;

use super::schema::{self, FileHistory};
use super::{Snapshot, Transaction, files};
use crate::error::{Error, Result};

pub(super) const DATABASE_FILE: &str = "wishlist.sqlite";
/// This file is rewritten after each commit, for other processes to watch. Watching the database
/// would not work, because its files change before the commit is readable.
const CHANGE_MARKER: &str = "wishlist.changed";

/// An open wishlist database and its latest snapshot.
pub struct Database {
    pub(super) folder: PathBuf,
    pub(super) db: Mutex<Connection>,
    /// Replaced only while `db` is locked, so an older snapshot never replaces a newer one.
    snapshot: Mutex<Arc<Snapshot>>,
    on_change: Box<dyn Fn() + Send + Sync>,
    read_only: Option<ReadOnly>,
}

/// A read-only wishlist is opened from a temporary copy.
struct ReadOnly {
    /// The original file or folder that cannot be written.
    read_only_path: PathBuf,
    _copy: TempDir,
}

impl Database {
    /// Opens or creates the wishlist in `folder`. `on_change` runs after each new snapshot.
    pub fn open(folder: &Path, on_change: impl Fn() + Send + Sync + 'static) -> Result<Self> {
        std::fs::create_dir_all(folder)
            .map_err(|source| Error::Write { path: folder.to_owned(), source })?;
        let path = folder.join(DATABASE_FILE);
        // The marker is written only after the tables exist, so it shows that the file held data.
        let had_data = folder.join(CHANGE_MARKER).exists() && path.exists();
        if had_data && path.metadata().is_ok_and(|file| file.len() == 0) {
            // Opening the file would make SQLite delete its log, which may be all that is left.
            return Err(Error::Emptied(path));
        }
        if !path.exists() {
            // Otherwise the next process would mistake the new file for an emptied one.
            let _ = std::fs::remove_file(folder.join(CHANGE_MARKER));
        }
        let database = match files::read_only_path(folder, &path) {
            Some(read_only_path) => Self::read_copy(&path, read_only_path),
            None => {
                files::make_sidecars_writable(&path);
                let history = if had_data { FileHistory::HadData } else { FileHistory::MayBeNew };
                Self::read(&path, history)
            }
        };
        let database = database.map_err(|error| error.while_opening(&path))?;
        Ok(Self { folder: folder.to_owned(), on_change: Box::new(on_change), ..database })
    }

    /// Opens a temporary copy of a database, leaving the original untouched.
    pub(super) fn open_copy_of(path: &Path) -> Result<Self> {
        Self::read_copy(path, path.to_owned()).map_err(|error| error.while_opening(path))
    }

    pub(super) fn read_copy(path: &Path, read_only_path: PathBuf) -> Result<Self> {
        let folder = tempfile::tempdir()
            .map_err(|source| Error::Write { path: std::env::temp_dir(), source })?;
        let copy = folder.path().join(DATABASE_FILE);
        files::copy(path, &copy)?;
        let database = Self::read(&copy, FileHistory::MayBeNew).map_err(|error| match error {
            Error::NewerDatabase { found, .. } => Error::NewerDatabase { path: path.into(), found },
            other => other,
        })?;
        Ok(Self { read_only: Some(ReadOnly { read_only_path, _copy: folder }), ..database })
    }

    fn read(path: &Path, history: FileHistory) -> Result<Self> {
        let mut db = schema::open(path, history)?;
        let snapshot =
            Snapshot { revision: -1, ..Snapshot::default() }.updated(&*db.transaction()?)?;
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
        match &self.read_only {
            Some(read_only) => Err(Error::ReadOnly(read_only.read_only_path.clone())),
            None => Ok(()),
        }
    }

    pub fn snapshot(&self) -> Arc<Snapshot> {
        self.snapshot.lock().clone()
    }

    /// Runs `change` in one transaction. On `Ok` the change is on disk, and on `Err` none of it is.
    pub fn write<T>(&self, change: impl FnOnce(&Transaction) -> Result<T>) -> Result<T> {
        self.check_writable()?;
        self.with_change_callback(|db| {
            let tx = db.transaction_with_behavior(TransactionBehavior::Immediate)?;
            let before = self.update_snapshot(&tx)?;
            let transaction = Transaction { db: &tx, before: &before };
            let result = change(&transaction)?;
            tx.execute("UPDATE state SET revision = ?", [transaction.revision()])?;
            // Read before the commit, so that nothing can fail once the change is on disk.
            let after = before.updated(&tx)?.map_or(before, Arc::new);
            tx.commit()?;
            // If this fails, other processes still see the change at their next write.
            let _ = std::fs::write(self.folder.join(CHANGE_MARKER), after.revision.to_string());
            *self.snapshot.lock() = after;
            Ok(result)
        })
    }

    /// Picks up what other processes have written.
    pub fn refresh(&self) -> Result<()> {
        self.with_change_callback(|db| self.update_snapshot(&*db.transaction()?).map(drop))
    }

    /// Refreshes whenever another process writes, until the returned watcher is dropped.
    pub fn watch(
        self: &Arc<Self>,
        on_error: impl Fn(Error) + Send + 'static,
    ) -> notify::Result<RecommendedWatcher> {
        let database = Arc::downgrade(self);
        let refresh = move || {
            if let Some(Err(error)) = database.upgrade().map(|database| database.refresh()) {
                on_error(error);
            }
        };
        let mut watcher =
            notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
                let relevant = match event {
                    Ok(event) => {
                        let marked = event.paths.iter().any(|path| path.ends_with(CHANGE_MARKER));
                        event.need_rescan() || (marked && !event.kind.is_access())
                    }
                    // A change may have been missed.
                    Err(_) => true,
                };
                if relevant {
                    refresh();
                }
            })?;
        watcher.watch(&self.folder, RecursiveMode::NonRecursive)?;
        Ok(watcher)
    }

    fn update_snapshot(&self, db: &Connection) -> Result<Arc<Snapshot>> {
        schema::ensure_current(db)?;
        if let Some(newer) = self.snapshot().updated(db)? {
            *self.snapshot.lock() = Arc::new(newer);
        }
        Ok(self.snapshot())
    }

    /// Runs `work`, then calls `on_change` if the snapshot changed. The lock is released first, so
    /// that the callback may use the database.
    fn with_change_callback<T>(
        &self,
        work: impl FnOnce(&mut Connection) -> Result<T>,
    ) -> Result<T> {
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
