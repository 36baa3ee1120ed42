use crate::{BoxError, Catalog, Error, PartDef, Result};
use parking_lot::Mutex;
use std::{
    collections::BTreeMap,
    fs, io,
    path::{Path, PathBuf},
    time::SystemTime,
};
use wildmatch::WildMatch;

type Loader = dyn Fn(&Path) -> Result<Vec<PartDef>, BoxError> + Send + Sync;

struct Loaded {
    stamp: (u64, Option<SystemTime>),
    parts: Result<Vec<PartDef>, String>,
}

/// The parts of those files in a folder whose names fit a pattern.
///
/// You say how a file becomes parts. A refresh loads only new and changed files, and a file that
/// fails to load costs that file alone.
pub struct DirectoryCatalog {
    folder: PathBuf,
    pattern: WildMatch,
    load: Box<Loader>,
    files: Mutex<BTreeMap<PathBuf, Loaded>>,
}

impl DirectoryCatalog {
    /// `pattern` may use `*` and `?`, and ignores case. A folder that is not there has no parts.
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

    /// The files that failed to load at the last reading, each with its reason.
    pub fn failures(&self) -> Vec<(PathBuf, String)> {
        let files = self.files.lock();
        let failure = |(path, file): (&PathBuf, &Loaded)| {
            Some((path.clone(), file.parts.as_ref().err()?.clone()))
        };
        files.iter().filter_map(failure).collect()
    }

    fn matching_files(&self) -> io::Result<Vec<PathBuf>> {
        let entries = match fs::read_dir(&self.folder) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
            entries => entries?.collect::<io::Result<Vec<_>>>()?,
        };
        let fits =
            |entry: &&fs::DirEntry| self.pattern.matches(&entry.file_name().to_string_lossy());
        Ok(entries.iter().filter(fits).map(fs::DirEntry::path).collect())
    }
}

impl Catalog for DirectoryCatalog {
    fn parts(&self) -> Result<Vec<PartDef>> {
        let paths = self.matching_files().map_err(|error| {
            Error::Source(format!("cannot list {}: {error}", self.folder.display()).into())
        })?;
        let mut files = self.files.lock();
        let mut known = std::mem::take(&mut *files);
        for path in paths {
            let Some(file) = fs::metadata(&path).ok().filter(fs::Metadata::is_file) else {
                continue;
            };
            let stamp = (file.len(), file.modified().ok());
            let unchanged = known.remove(&path).filter(|loaded| loaded.stamp == stamp);
            let loaded = unchanged.unwrap_or_else(|| Loaded {
                stamp,
                parts: (self.load)(&path).map_err(|error| error.to_string()),
            });
            files.insert(path, loaded);
        }
        Ok(files.values().flat_map(|file| file.parts.iter().flatten().cloned()).collect())
    }
}
