//! The folders, files and built-in plugins in which the catalog looks for libraries.

use super::{FileStamp, Library, Origin, is_library_name};
use crate::{
    ids::LibraryId, loader::Builtin, platform::Executable, store::Paths,
    ui_queue::NotificationCenter,
};
use std::{
    collections::{HashMap, HashSet},
    fs, io,
    path::{Path, PathBuf},
};

/// Which folders are searched.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SearchScope {
    All,
    /// For safe mode.
    BundledOnly,
}

/// The locations to search.
pub struct Sources {
    /// Folders and single files, in order of precedence.
    locations: Vec<(PathBuf, Origin)>,
    builtins: Vec<Library>,
    assets: HashMap<PathBuf, PathBuf>,
}

impl Sources {
    pub fn new(paths: &Paths, extra: &[PathBuf], scope: SearchScope) -> Self {
        let mut locations = Vec::new();
        if scope == SearchScope::All {
            locations.extend(extra.iter().map(|path| (path.clone(), Origin::CommandLine)));
            locations.push((paths.plugins.clone(), Origin::User));
        }
        locations.extend(paths.bundled.iter().map(|path| (path.clone(), Origin::Bundled)));
        Self { locations, builtins: Vec::new(), assets: HashMap::new() }
    }

    pub fn with_builtins(self, builtins: &[Builtin], path: &Path, executable: &Executable) -> Self {
        let stamp = executable.metadata().map(|file| FileStamp::of(&file)).unwrap_or_default();
        let library = |builtin: &Builtin| Library {
            id: LibraryId::BuiltIn(builtin.name),
            path: path.into(),
            origin: Origin::BuiltIn,
            stamp,
            assets: None,
        };
        Self { builtins: builtins.iter().map(library).collect(), ..self }
    }

    /// Searches one more file or folder, ahead of all others.
    pub fn add(&mut self, path: PathBuf, assets: Option<PathBuf>) {
        self.assets.extend(assets.map(|assets| (path.clone(), assets)));
        let location = (path, Origin::CommandLine);
        if !self.locations.contains(&location) {
            self.locations.insert(0, location);
        }
    }

    pub(super) fn locations(&self) -> impl Iterator<Item = &PathBuf> {
        self.locations.iter().map(|(path, _)| path)
    }

    /// Every library, in order of precedence.
    pub(super) fn list(&self, notices: &NotificationCenter) -> Vec<Library> {
        let mut found = Vec::new();
        let mut seen = HashSet::new();
        for (location, origin) in &self.locations {
            match files_at(location, &mut seen) {
                Ok(files) => {
                    found.extend(
                        files.into_iter().filter_map(|path| Library::of_file(path, *origin)),
                    );
                }
                Err(_) if location.symlink_metadata().is_err() => {}
                Err(error) => {
                    notices.report_file(format!("cannot list {}: {error}", location.display()))
                }
            }
        }
        for library in &mut found {
            library.assets = self.assets.get(&library.path).cloned();
        }
        [found, self.builtins.clone()].concat()
    }
}

fn files_at(location: &Path, seen: &mut HashSet<PathBuf>) -> io::Result<Vec<PathBuf>> {
    if !seen.insert(location.canonicalize()?) {
        return Ok(Vec::new());
    }
    if !location.is_dir() {
        return Ok(vec![location.into()]);
    }
    let paths = fs::read_dir(location)?.flatten().map(|entry| entry.path());
    let mut paths: Vec<_> = paths.filter(|path| is_library_name(path)).collect();
    paths.sort_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
    Ok(paths)
}
