//! Finds the covers that Steam has cached, and those that the user has chosen in Steam.

use crate::sources::scanner::{Scanner, file_name};
use std::collections::HashSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

const PUBLIC_IMAGES: &str = "https://shared.steamstatic.com/store_item_assets/steam/apps";
/// The prefixes of the cached files' names: first for upright covers, then for wide ones.
const NAME_PREFIXES: [&[&str]; 2] =
    [&["library_600x900", "library_capsule"], &["library_header", "header"]];

/// The listings of one Steam installation's cover folders.
pub struct CoverFolders {
    cache: Folder,
    chosen: Vec<Folder>,
}

struct Folder {
    path: PathBuf,
    names: HashSet<OsString>,
}

impl Folder {
    fn read(path: PathBuf, scanner: &mut Scanner) -> Self {
        Self {
            names: scanner.list_quietly(&path).iter().map(|entry| entry.file_name()).collect(),
            path,
        }
    }

    fn get(&self, name: String) -> Option<PathBuf> {
        let name = OsString::from(name);
        self.names.contains(&name).then(|| self.path.join(name))
    }
}

impl CoverFolders {
    /// `configs` are the accounts' `config` folders.
    pub fn read<'a>(
        root: &Path,
        configs: impl Iterator<Item = &'a Path>,
        scanner: &mut Scanner,
    ) -> Self {
        Self {
            cache: Folder::read(root.join("appcache/librarycache"), scanner),
            chosen: configs.map(|config| Folder::read(config.join("grid"), scanner)).collect(),
        }
    }

    /// Prefers an upright cover to a wide one. For each shape, the user's choice comes first.
    pub fn cover(&self, appid: u32, scanner: &mut Scanner) -> Option<PathBuf> {
        let files = self
            .cache
            .get(appid.to_string())
            .map(|folder| files_in(&folder, scanner))
            .unwrap_or_default();
        NAME_PREFIXES.into_iter().zip(["p", ""]).find_map(|(starts, suffix)| {
            let chosen = self.chosen.iter().find_map(|folder| {
                ["jpg", "png", "jpeg", "webp"]
                    .iter()
                    .find_map(|kind| folder.get(format!("{appid}{suffix}.{kind}")))
            });
            let fitting = files
                .iter()
                .filter(|path| starts.iter().any(|start| file_name(path).starts_with(start)));
            // Prefer the shortest name, which has no language suffix.
            let cached = || fitting.min_by_key(|path| (file_name(path).len(), *path)).cloned();
            let before_2025 =
                || starts.iter().find_map(|start| self.cache.get(format!("{appid}_{start}.jpg")));
            chosen.or_else(cached).or_else(before_2025)
        })
    }
}

/// Lists an app's cached files, including those in subfolders. Each subfolder holds one file, and
/// is named after that file's hash.
fn files_in(folder: &Path, scanner: &mut Scanner) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in scanner.list_quietly(folder) {
        let path = entry.path();
        if path.extension().is_some() {
            files.push(path);
            continue;
        }
        // A subfolder never changes once it has its file, so only an empty one is added to the
        // revision.
        let mut inside: Vec<_> = path.read_dir().into_iter().flatten().flatten().collect();
        if inside.is_empty() {
            inside = scanner.list_quietly(&path);
        }
        files.extend(inside.iter().map(|entry| entry.path()));
    }
    files.retain(|path| path.to_str().is_some());
    files
}

pub fn url(appid: u32, capsule: Option<&str>) -> String {
    format!("{PUBLIC_IMAGES}/{appid}/{}", capsule.unwrap_or("library_600x900.jpg"))
}
