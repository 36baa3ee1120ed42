//! Versioned JSON files that several processes may share: `{"format": 1, "data": ...}`.

use super::files::{Durability, folder_of, rename, resolve, unused_sibling, write_atomically};
use crate::ui_queue::NotificationCenter;
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use std::{
    fs::{self, File, TryLockError},
    io::{self, Write as _},
    marker::PhantomData,
    path::PathBuf,
    sync::Arc,
    time::{Duration, Instant},
};

const FORMAT: u64 = 1;
/// How long to wait for another process to release a folder's lock.
const LOCK_TIMEOUT: Duration = Duration::from_secs(5);

/// Why a stored file could not be read or written.
#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error(
        "{path} was written by a newer version of the app (format {format}), so it is left as it is; \
         update the app to use it"
    )]
    Newer { path: PathBuf, format: u64 },
    #[error("{path} is damaged ({error}); mend it or delete it")]
    Damaged { path: PathBuf, error: serde_json::Error },
    #[error("cannot {verb} {path}: {error}; check the folder's permissions and free space")]
    Io { verb: &'static str, path: PathBuf, error: io::Error },
}

type Result<T> = std::result::Result<T, StoreError>;

#[derive(Serialize, Deserialize)]
struct Envelope<T> {
    format: u64,
    data: T,
}

/// Reads the format number of a file whose data does not parse, such as a newer version's.
#[derive(Deserialize)]
struct FormatOnly {
    format: u64,
}

/// A file that holds one `T`. Nothing is cached: every call reads the file again.
pub struct JsonFile<T> {
    path: PathBuf,
    notices: Arc<NotificationCenter>,
    contents: PhantomData<fn() -> T>,
}

enum Parsed<T> {
    Valid(T),
    Damaged(serde_json::Error),
}

impl<T: Serialize + DeserializeOwned + Default> JsonFile<T> {
    pub fn new(path: PathBuf, notices: &Arc<NotificationCenter>) -> Self {
        Self { path, notices: notices.clone(), contents: PhantomData }
    }

    pub fn path(&self) -> &PathBuf {
        &self.path
    }

    /// Returns the contents, or the default if the file is missing or damaged. A damaged file is
    /// reported to the user, and renamed unless it is a symlink.
    pub fn read(&self) -> Result<T> {
        match self.parse()? {
            Parsed::Valid(data) => Ok(data),
            // Another tool may manage a symlink's target, so only an update may replace it.
            Parsed::Damaged(error) if self.path.is_symlink() => {
                let path = self.path.display();
                self.notices.report_file(format!(
                    "{path} is damaged ({error}). Defaults are used until you mend it."
                ));
                Ok(T::default())
            }
            Parsed::Damaged(_) => {
                let _lock = self.lock()?;
                self.read_locked()
            }
        }
    }

    /// Like [`Self::read`], but a damaged file stays in place and is an error. Use this where the
    /// default is not a safe substitute.
    pub fn read_strictly(&self) -> Result<T> {
        match self.parse()? {
            Parsed::Valid(data) => Ok(data),
            Parsed::Damaged(error) => Err(StoreError::Damaged { path: self.path.clone(), error }),
        }
    }

    /// Like [`Self::read`], but reports any error to the user and returns the default.
    pub fn read_or_report(&self) -> T {
        self.read().unwrap_or_else(|error| {
            self.notices.report_file(error.to_string());
            T::default()
        })
    }

    /// Changes the file atomically, holding the lock from the read to the write. If the file is a
    /// symlink, its target is changed.
    pub fn update<R>(&self, change: impl FnOnce(&mut T) -> R) -> Result<R> {
        let _lock = self.lock()?;
        let mut data = self.read_locked()?;
        let result = change(&mut data);
        let write = |file: &mut File| {
            // A new file is private, because plugins keep keys and tokens in their settings.
            if !self.path.exists() {
                crate::platform::restrict_to_owner(file);
            }
            file.write_all(&serde_json::to_vec_pretty(&Envelope { format: FORMAT, data })?)
        };
        let (target, _) = resolve(&self.path);
        write_atomically(&target, Durability::Kept, write)
            .map_err(|error| self.io_error("write", error))?;
        Ok(result)
    }

    fn parse(&self) -> Result<Parsed<T>> {
        let bytes = match self.read_bytes() {
            Ok(bytes) => bytes,
            // Windows also reports `NotFound` when the parent is a file, which is a real error.
            Err(error)
                if error.kind() == io::ErrorKind::NotFound && !folder_of(&self.path).is_file() =>
            {
                return Ok(Parsed::Valid(T::default()));
            }
            Err(error) => return Err(self.io_error("read", error)),
        };
        // Some editors add a byte-order mark.
        let json = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
        let parsed = serde_json::from_slice::<Envelope<T>>(json);
        let format = match &parsed {
            Ok(envelope) => envelope.format,
            Err(_) => serde_json::from_slice::<FormatOnly>(json)
                .map_or(FORMAT, |envelope| envelope.format),
        };
        if format > FORMAT {
            return Err(StoreError::Newer { path: self.path.clone(), format });
        }
        Ok(parsed.map_or_else(Parsed::Damaged, |envelope| Parsed::Valid(envelope.data)))
    }

    fn read_bytes(&self) -> io::Result<Vec<u8>> {
        // Opening a named pipe would block forever.
        if !fs::metadata(&self.path)?.is_file() {
            return Err(io::Error::other("it is no plain file"));
        }
        crate::platform::with_retries(|| fs::read(&self.path))
    }

    /// Reads the file, and backs it up if it is damaged. The caller must hold the lock.
    fn read_locked(&self) -> Result<T> {
        match self.parse()? {
            Parsed::Valid(data) => Ok(data),
            Parsed::Damaged(error) => {
                let backup = unused_sibling(&self.path, "damaged");
                let backed_up = if self.path.is_symlink() {
                    fs::copy(&self.path, &backup).map(drop)
                } else {
                    rename(&self.path, &backup)
                };
                backed_up.map_err(|error| self.io_error("move", error))?;
                let path = self.path.display();
                let backup = backup.display();
                self.notices.report_file(format!(
                    "{path} is damaged ({error}). It was kept as {backup}, and defaults are used."
                ));
                Ok(T::default())
            }
        }
    }

    /// Locks all files in this file's folder, until the returned file is dropped.
    fn lock(&self) -> Result<File> {
        let acquire = || {
            fs::create_dir_all(folder_of(&self.path))?;
            let file = File::create(self.path.with_file_name(".lock"))?;
            let start = Instant::now();
            loop {
                match file.try_lock() {
                    Ok(()) => return Ok(file),
                    Err(TryLockError::Error(error)) => return Err(error),
                    Err(TryLockError::WouldBlock) if start.elapsed() > LOCK_TIMEOUT => {
                        return Err(io::Error::other("another copy of the app has it locked"));
                    }
                    Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(1)),
                }
            }
        };
        acquire().map_err(|error| self.io_error("lock", error))
    }

    fn io_error(&self, verb: &'static str, error: io::Error) -> StoreError {
        StoreError::Io { verb, path: self.path.clone(), error }
    }
}
