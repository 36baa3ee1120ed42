//! Versioned JSON files that several processes may share: `{"format": 1, "data": ...}`.

use serde::{Deserialize, Serialize, de::DeserializeOwned};
use std::{
    fs::{self, File},
    io::{self, Write as _},
    marker::PhantomData,
    path::{Path, PathBuf},
    sync::Arc,
};
use tab_sdk::{Error, Result};

const FORMAT: u64 = 1;

/// Tells the user about a file that could not be used.
pub type Report = Arc<dyn Fn(String) + Send + Sync>;

#[derive(Serialize, Deserialize)]
struct Envelope<T> {
    format: u64,
    data: T,
}

#[derive(Deserialize)]
struct Version {
    format: u64,
}

pub struct Document<T> {
    path: PathBuf,
    report: Report,
    contents: PhantomData<fn() -> T>,
}

enum Found<T> {
    Good(T),
    Damaged(serde_json::Error),
}

impl<T: Serialize + DeserializeOwned + Default> Document<T> {
    pub fn new(path: PathBuf, report: &Report) -> Self {
        Self { path, report: report.clone(), contents: PhantomData }
    }

    /// The contents, or the default if there is no file. A damaged file is kept aside and reported.
    pub fn read(&self) -> Result<T> {
        match self.parse()? {
            Found::Good(data) => Ok(data),
            Found::Damaged(_) => self.lock().and_then(|_lock| self.read_locked()),
        }
    }

    /// As [`Self::read`], for callers that go on with the default after any error.
    pub fn read_or_report(&self) -> T {
        self.read().map_err(|error| (self.report)(error.to_string())).unwrap_or_default()
    }

    /// Changes the file atomically, with other processes locked out from the read to the write.
    pub fn update<R>(&self, change: impl FnOnce(&mut T) -> R) -> Result<R> {
        let _lock = self.lock()?;
        let mut data = self.read_locked()?;
        let result = change(&mut data);
        let json = serde_json::to_vec_pretty(&Envelope { format: FORMAT, data })?;
        write_atomically(&self.path, Durability::Kept, |file| file.write_all(&json))
            .map_err(|e| self.failed("write", &e))?;
        Ok(result)
    }

    fn parse(&self) -> Result<Found<T>> {
        let bytes = match fs::read(&self.path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                return Ok(Found::Good(T::default()));
            }
            bytes => bytes.map_err(|error| self.failed("read", &error))?,
        };
        // Some editors add a byte-order mark.
        let json = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
        let parsed = serde_json::from_slice::<Envelope<T>>(json);
        let format = match &parsed {
            Ok(envelope) => envelope.format,
            Err(_) => serde_json::from_slice::<Version>(json).map_or(FORMAT, |found| found.format),
        };
        if format > FORMAT {
            return Err(Error::new(format!(
                "{} was written by a newer Tabshell (format {format}), so it is left as it is; \
                 update Tabshell to use it",
                self.path.display()
            )));
        }
        Ok(parsed.map_or_else(Found::Damaged, |envelope| Found::Good(envelope.data)))
    }

    fn read_locked(&self) -> Result<T> {
        match self.parse()? {
            Found::Good(data) => Ok(data),
            Found::Damaged(error) => {
                let aside = unused_sibling(&self.path, "damaged");
                fs::rename(&self.path, &aside).map_err(|error| self.failed("move", &error))?;
                let (path, aside) = (self.path.display(), aside.display());
                (self.report)(format!(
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
            file.lock().map(|()| file)
        };
        locked().map_err(|error| self.failed("lock", &error))
    }

    fn failed(&self, verb: &str, error: &io::Error) -> Error {
        let path = self.path.display();
        Error::new(format!(
            "cannot {verb} {path}: {error}; check the folder's permissions and free space"
        ))
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new("."))
}

/// `name.tag-N.ext` beside `path`, with the first `N` that is free.
pub fn unused_sibling(path: &Path, tag: &str) -> PathBuf {
    let extension = path.extension().unwrap_or_default().to_string_lossy();
    let mut names =
        (1u64..).map(|number| path.with_extension(format!("{tag}-{number}.{extension}")));
    names.find(|name| !name.exists()).expect("the numbers never end")
}

#[derive(PartialEq)]
pub enum Durability {
    /// On the disk before the write returns.
    Kept,
    /// It can be made again, so a power cut may take it.
    Cache,
}

/// Readers see the old file or the whole new one, whenever the process is killed.
pub fn write_atomically(
    path: &Path,
    durability: Durability,
    write: impl FnOnce(&mut File) -> io::Result<()>,
) -> io::Result<()> {
    fs::create_dir_all(folder_of(path))?;
    let mut staged = tempfile::NamedTempFile::new_in(folder_of(path))?;
    write(staged.as_file_mut())?;
    if durability == Durability::Kept {
        staged.as_file().sync_all()?;
    }
    staged.persist(path)?;
    Ok(())
}
