//! The covers that Steam has cached, and those that the user has chosen in it.

use crate::sources::report::{Report, file_name};
use std::collections::HashSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

const PUBLIC_IMAGES: &str = "https://shared.steamstatic.com/store_item_assets/steam/apps";
/// How the cached files' names start: upright ones, then wide ones.
const SHAPES: [&[&str]; 2] =
    [&["library_600x900", "library_capsule"], &["library_header", "header"]];

pub struct Art {
    cache: Folder,
    chosen: Vec<Folder>,
}

struct Folder {
    path: PathBuf,
    names: HashSet<OsString>,
}

impl Folder {
    fn read(path: PathBuf, report: &mut Report) -> Self {
        Self { names: report.peek(&path).iter().map(|entry| entry.file_name()).collect(), path }
    }

    fn get(&self, name: String) -> Option<PathBuf> {
        let name = OsString::from(name);
        self.names.contains(&name).then(|| self.path.join(name))
    }
}

impl Art {
    /// `configs` are the accounts' folders of settings.
    pub fn read<'a>(
        root: &Path,
        configs: impl Iterator<Item = &'a Path>,
        report: &mut Report,
    ) -> Self {
        Self {
            cache: Folder::read(root.join("appcache/librarycache"), report),
            chosen: configs.map(|config| Folder::read(config.join("grid"), report)).collect(),
        }
    }

    /// An upright cover if there is one, else a wide one. Of each, the user's comes first.
    pub fn cover(&self, appid: u32, report: &mut Report) -> Option<PathBuf> {
        let files = self
            .cache
            .get(appid.to_string())
            .map(|folder| files_in(&folder, report))
            .unwrap_or_default();
        SHAPES.into_iter().zip(["p", ""]).find_map(|(starts, suffix)| {
            let chosen = self.chosen.iter().find_map(|folder| {
                ["jpg", "png", "jpeg", "webp"]
                    .iter()
                    .find_map(|kind| folder.get(format!("{appid}{suffix}.{kind}")))
            });
            let fitting = files
                .iter()
                .filter(|path| starts.iter().any(|start| file_name(path).starts_with(start)));
            // The shortest name is the one without a language.
            let cached = || fitting.min_by_key(|path| (file_name(path).len(), *path)).cloned();
            let before_2025 =
                || starts.iter().find_map(|start| self.cache.get(format!("{appid}_{start}.jpg")));
            chosen.or_else(cached).or_else(before_2025)
        })
    }
}

/// An app's files, with those in the subfolders that are named after their one file's hash.
fn files_in(folder: &Path, report: &mut Report) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in report.peek(folder) {
        let path = entry.path();
        if path.extension().is_some() {
            files.push(path);
            continue;
        }
        // Once it has its file, such a folder never changes, and need not be watched.
        let mut inside: Vec<_> = path.read_dir().into_iter().flatten().flatten().collect();
        if inside.is_empty() {
            inside = report.peek(&path);
        }
        files.extend(inside.iter().map(|entry| entry.path()));
    }
    files.retain(|path| path.to_str().is_some());
    files
}

pub fn url(appid: u32, capsule: Option<&str>) -> String {
    format!("{PUBLIC_IMAGES}/{appid}/{}", capsule.unwrap_or("library_600x900.jpg"))
}
