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
/// How long another process may keep a folder's files to itself.
const LOCK_DEADLINE: Duration = Duration::from_secs(5);

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error(
        "{path} was written by a newer Tabshell (format {format}), so it is left as it is; \
         update Tabshell to use it"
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

#[derive(Deserialize)]
struct Version {
    format: u64,
}

pub struct JsonFile<T> {
    path: PathBuf,
    notices: Arc<NotificationCenter>,
    contents: PhantomData<fn() -> T>,
}

enum Found<T> {
    Good(T),
    Damaged(serde_json::Error),
}

impl<T: Serialize + DeserializeOwned + Default> JsonFile<T> {
    pub fn new(path: PathBuf, notices: &Arc<NotificationCenter>) -> Self {
        Self { path, notices: notices.clone(), contents: PhantomData }
    }

    pub fn path(&self) -> &PathBuf {
        &self.path
    }

    /// The contents, or the default if there is no file. A damaged file is kept aside and reported.
    pub fn read(&self) -> Result<T> {
        match self.parse()? {
            Found::Good(data) => Ok(data),
            // What a link leads to is kept by some other tool, so only a change may replace it.
            Found::Damaged(error) if self.path.is_symlink() => {
                let path = self.path.display();
                self.notices.report_file(format!(
                    "{path} is damaged ({error}). Defaults are used until you mend it."
                ));
                Ok(T::default())
            }
            Found::Damaged(_) => self.lock().and_then(|_lock| self.read_locked()),
        }
    }

    /// For a file whose default is no safe stand-in: a damaged one stays, and is an error.
    pub fn read_strictly(&self) -> Result<T> {
        match self.parse()? {
            Found::Good(data) => Ok(data),
            Found::Damaged(error) => Err(StoreError::Damaged { path: self.path.clone(), error }),
        }
    }

    /// As [`Self::read`], for callers that go on with the default after any error.
    pub fn read_or_report(&self) -> T {
        self.read().unwrap_or_else(|error| {
            self.notices.report_file(error.to_string());
            T::default()
        })
    }

    /// Changes the file atomically, with other processes locked out from the read to the write.
    /// A symbolic link stays, and the file that it leads to changes.
    pub fn update<R>(&self, change: impl FnOnce(&mut T) -> R) -> Result<R> {
        let _lock = self.lock()?;
        let mut data = self.read_locked()?;
        let result = change(&mut data);
        let write = |file: &mut File| {
            // Plugins keep keys and tokens in their settings.
            if !self.path.exists() {
                crate::platform::restrict_to_owner(file);
            }
            file.write_all(&serde_json::to_vec_pretty(&Envelope { format: FORMAT, data })?)
        };
        write_atomically(&resolve(&self.path).0, Durability::Kept, write)
            .map_err(|error| self.failed("write", error))?;
        Ok(result)
    }

    fn parse(&self) -> Result<Found<T>> {
        // Opening a pipe would wait for ever.
        let read = |file: fs::Metadata| match file.is_file() {
            true => crate::platform::with_retries(|| fs::read(&self.path)),
            false => Err(io::Error::other("it is no plain file")),
        };
        let bytes = match fs::metadata(&self.path).and_then(read) {
            // Windows says the same where a file is in the place of its folder.
            Err(error)
                if error.kind() == io::ErrorKind::NotFound && !folder_of(&self.path).is_file() =>
            {
                return Ok(Found::Good(T::default()));
            }
            bytes => bytes.map_err(|error| self.failed("read", error))?,
        };
        // Some editors add a byte-order mark.
        let json = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
        let parsed = serde_json::from_slice::<Envelope<T>>(json);
        let format = match &parsed {
            Ok(envelope) => envelope.format,
            Err(_) => serde_json::from_slice::<Version>(json).map_or(FORMAT, |found| found.format),
        };
        if format > FORMAT {
            return Err(StoreError::Newer { path: self.path.clone(), format });
        }
        Ok(parsed.map_or_else(Found::Damaged, |envelope| Found::Good(envelope.data)))
    }

    fn read_locked(&self) -> Result<T> {
        match self.parse()? {
            Found::Good(data) => Ok(data),
            Found::Damaged(error) => {
                let aside = unused_sibling(&self.path, "damaged");
                let kept = match self.path.is_symlink() {
                    true => fs::copy(&self.path, &aside).map(drop),
                    false => rename(&self.path, &aside),
                };
                kept.map_err(|error| self.failed("move", error))?;
                let (path, aside) = (self.path.display(), aside.display());
                self.notices.report_file(format!(
                    "{path} is damaged ({error}). It was kept as {aside}, and defaults are used."
                ));
                Ok(T::default())
            }
        }
    }

    fn lock(&self) -> Result<File> {
        let locked = || {
            fs::create_dir_all(folder_of(&self.path))?;
            let file = File::create(self.path.with_file_name(".lock"))?;
            let start = Instant::now();
            loop {
                match file.try_lock() {
                    Ok(()) => return Ok(file),
                    Err(TryLockError::Error(error)) => return Err(error),
                    Err(TryLockError::WouldBlock) if start.elapsed() > LOCK_DEADLINE => {
                        return Err(io::Error::other("another Tabshell has it locked"));
                    }
                    Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(1)),
                }
            }
        };
        locked().map_err(|error| self.failed("lock", error))
    }

    fn failed(&self, verb: &'static str, error: io::Error) -> StoreError {
        StoreError::Io { verb, path: self.path.clone(), error }
    }
}
