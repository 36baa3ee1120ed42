//! Where libraries are looked for.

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

pub struct Sources {
    /// Folders and single files, in order of precedence.
    places: Vec<(PathBuf, Origin)>,
    builtins: Vec<Library>,
    assets: HashMap<PathBuf, PathBuf>,
}

impl Sources {
    pub fn new(paths: &Paths, extra: &[PathBuf], safe_mode: bool) -> Self {
        let extra = extra.iter().map(|path| (path.clone(), Origin::CommandLine));
        let others = extra.chain([(paths.plugins.clone(), Origin::User)]).filter(|_| !safe_mode);
        let bundled = paths.bundled.iter().map(|path| (path.clone(), Origin::Bundled));
        Self {
            places: others.chain(bundled).collect(),
            builtins: Vec::new(),
            assets: HashMap::new(),
        }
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
        let place = (path, Origin::CommandLine);
        if !self.places.contains(&place) {
            self.places.insert(0, place);
        }
    }

    pub(super) fn places(&self) -> impl Iterator<Item = &PathBuf> {
        self.places.iter().map(|(path, _)| path)
    }

    /// Every library, in order of precedence.
    pub(super) fn list(&self, notices: &NotificationCenter) -> Vec<Library> {
        let (mut found, mut seen) = (Vec::new(), HashSet::new());
        for (place, origin) in &self.places {
            match files_at(place, &mut seen) {
                Ok(files) => {
                    found.extend(
                        files.into_iter().filter_map(|path| Library::of_file(path, *origin)),
                    );
                }
                Err(_) if place.symlink_metadata().is_err() => {}
                Err(error) => {
                    notices.report_file(format!("cannot list {}: {error}", place.display()))
                }
            }
        }
        for library in &mut found {
            library.assets = self.assets.get(&library.path).cloned();
        }
        [found, self.builtins.clone()].concat()
    }
}

fn files_at(place: &Path, seen: &mut HashSet<PathBuf>) -> io::Result<Vec<PathBuf>> {
    if !seen.insert(place.canonicalize()?) {
        return Ok(Vec::new());
    }
    if !place.is_dir() {
        return Ok(vec![place.into()]);
    }
    let paths = fs::read_dir(place)?.flatten().map(|entry| entry.path());
    let mut paths: Vec<_> = paths.filter(|path| is_library_name(path)).collect();
    paths.sort_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
    Ok(paths)
}
