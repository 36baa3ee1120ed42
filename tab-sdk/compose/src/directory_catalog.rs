//! A catalog that loads its parts from the files in a folder.

use crate::{
    core_types::{Catalog, PartDef},
    error::{BoxError, Error, Result},
};
use parking_lot::Mutex;
use std::{
    collections::BTreeMap,
    fs, io,
    path::{Path, PathBuf},
    time::SystemTime,
};
use wildmatch::WildMatch;

type Loader = dyn Fn(&Path) -> Result<Vec<PartDef>, BoxError> + Send + Sync;

/// A file is assumed to be unchanged while its stamp stays the same.
#[derive(PartialEq)]
struct FileStamp {
    length: u64,
    modified: Option<SystemTime>,
}

struct LoadedFile {
    stamp: FileStamp,
    parts: Result<Vec<PartDef>, String>,
}

/// A catalog of the parts in a folder's files, for the files whose names match a pattern.
///
/// You supply the function that turns a file into parts. A refresh loads only new and changed
/// files. A file that fails to load does not affect the others.
pub struct DirectoryCatalog {
    folder: PathBuf,
    pattern: WildMatch,
    load: Box<Loader>,
    files: Mutex<BTreeMap<PathBuf, LoadedFile>>,
}

impl DirectoryCatalog {
    /// `pattern` may use `*` and `?`, and ignores case. A missing folder has no parts.
    pub fn new(
        folder: impl Into<PathBuf>,
        pattern: &str,
        load: impl Fn(&Path) -> Result<Vec<PartDef>, BoxError> + Send + Sync + 'static,
    ) -> Self {
        Self {
            folder: folder.into(),
            pattern: WildMatch::new_case_insensitive(pattern),
            load: Box::new(load),
            files: Mutex::default(),
        }
    }

    /// The files that failed to load when the catalog was last read, each with its error message.
    pub fn failures(&self) -> Vec<(PathBuf, String)> {
        let files = self.files.lock();
        let failure = |(path, file): (&PathBuf, &LoadedFile)| {
            Some((path.clone(), file.parts.as_ref().err()?.clone()))
        };
        files.iter().filter_map(failure).collect()
    }

    fn matching_files(&self) -> io::Result<Vec<PathBuf>> {
        let entries = match fs::read_dir(&self.folder) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
            entries => entries?.collect::<io::Result<Vec<_>>>()?,
        };
        let name_matches =
            |entry: &&fs::DirEntry| self.pattern.matches(&entry.file_name().to_string_lossy());
        Ok(entries.iter().filter(name_matches).map(fs::DirEntry::path).collect())
    }
}

impl Catalog for DirectoryCatalog {
    fn parts(&self) -> Result<Vec<PartDef>> {
        let paths = self.matching_files().map_err(|error| {
            Error::Source(format!("cannot list {}: {error}", self.folder.display()).into())
        })?;
        let mut files = self.files.lock();
        let mut previous = std::mem::take(&mut *files);
        for path in paths {
            let Some(metadata) = fs::metadata(&path).ok().filter(fs::Metadata::is_file) else {
                continue;
            };
            let stamp = FileStamp { length: metadata.len(), modified: metadata.modified().ok() };
            let unchanged = previous.remove(&path).filter(|loaded| loaded.stamp == stamp);
            let loaded = unchanged.unwrap_or_else(|| LoadedFile {
                stamp,
                parts: (self.load)(&path).map_err(|error| error.to_string()),
            });
            files.insert(path, loaded);
        }
        Ok(files.values().flat_map(|file| file.parts.iter().flatten().cloned()).collect())
    }
}
