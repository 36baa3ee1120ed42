//! Opens the database, runs transactions, and keeps the snapshot up to date.

use parking_lot::Mutex;
use rusqlite::Connection;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use tab_kit::database::{self, DatabaseError, Watcher};

use super::schema::SCHEMA;
use super::{Snapshot, Transaction};
use crate::error::{Error, Result};

/// An open wishlist database and its latest snapshot.
pub struct Database {
    pub(super) folder: PathBuf,
    pub(super) db: Mutex<database::Database>,
    /// Replaced only while `db` is locked, so an older snapshot never replaces a newer one.
    snapshot: Mutex<Arc<Snapshot>>,
    on_change: Box<dyn Fn() + Send + Sync>,
    /// The file or folder that cannot be written. A copy is kept here, so that the tab can ask
    /// without waiting for a write to release `db`.
    read_only_path: Option<PathBuf>,
}

impl Database {
    /// Opens or creates the wishlist in `folder`. `on_change` runs after each new snapshot.
    pub fn open(folder: &Path, on_change: impl Fn() + Send + Sync + 'static) -> Result<Self> {
        let database = Self::load(database::Database::open(folder, SCHEMA)?)?;
        Ok(Self { folder: folder.to_owned(), on_change: Box::new(on_change), ..database })
    }

    /// Opens a temporary copy of a database, leaving the original untouched.
    pub(super) fn open_copy_of(path: &Path) -> Result<Self> {
        Self::load(database::Database::open_read_only(path, SCHEMA)?)
    }

    fn load(mut db: database::Database) -> Result<Self> {
        let snapshot =
            db.load(|db| Snapshot { revision: -1, ..Snapshot::default() }.updated(db))?;
        let read_only_path = match db.check_writable() {
            Err(DatabaseError::ReadOnly(path)) => Some(path),
            _ => None,
        };
        Ok(Self {
            folder: PathBuf::new(),
            db: Mutex::new(db),
            snapshot: Mutex::new(Arc::new(snapshot.unwrap_or_default())),
            on_change: Box::new(|| ()),
            read_only_path,
        })
    }

    /// Fails, with the reason, if the wishlist can only be read.
    pub fn check_writable(&self) -> Result<()> {
        match &self.read_only_path {
            Some(path) => Err(DatabaseError::ReadOnly(path.clone()).into()),
            None => Ok(()),
        }
    }

    pub fn snapshot(&self) -> Arc<Snapshot> {
        self.snapshot.lock().clone()
    }

    /// Runs `change` in one transaction. On `Ok` the change is on disk, and on `Err` none of it is.
    pub fn write<T>(&self, change: impl FnOnce(&Transaction) -> Result<T>) -> Result<T> {
        self.with_change_callback(|db| {
            let (result, after) = db.write(|db| -> Result<_> {
                let before = self.update_snapshot(db)?;
                let transaction = Transaction { db, before: &before };
                let result = change(&transaction)?;
                db.execute("UPDATE state SET revision = ?", [transaction.revision()])?;
                // Read before the commit, so that nothing can fail once the change is on disk.
                Ok((result, before.updated(db)?.map_or(before, Arc::new)))
            })?;
            *self.snapshot.lock() = after;
            Ok(result)
        })
    }

    /// Picks up what other processes have written.
    pub fn refresh(&self) -> Result<()> {
        self.with_change_callback(|db| db.read(|db| self.update_snapshot(db).map(drop)))
    }

    /// Refreshes whenever another process writes, until the returned watcher is dropped.
    pub fn watch(
        self: &Arc<Self>,
        on_error: impl Fn(Error) + Send + 'static,
    ) -> std::io::Result<Watcher> {
        let database = Arc::downgrade(self);
        self.db.lock().watch(move || {
            if let Some(Err(error)) = database.upgrade().map(|database| database.refresh()) {
                on_error(error);
            }
        })
    }

    fn update_snapshot(&self, db: &Connection) -> Result<Arc<Snapshot>> {
        if let Some(newer) = self.snapshot().updated(db)? {
            *self.snapshot.lock() = Arc::new(newer);
        }
        Ok(self.snapshot())
    }

    /// Runs `work`, then calls `on_change` if the snapshot changed. The lock is released first, so
    /// that the callback may use the database.
    fn with_change_callback<T>(
        &self,
        work: impl FnOnce(&mut database::Database) -> Result<T>,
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
