//! Finds the links among the user's settings. A dotfile manager keeps the real files in an ordinary
//! folder, and links to each file or to a folder of them.
//!
//! Some hidden folders are huge, so the search is bounded. Each program's folder has a bound of its
//! own, so that a large one does not hide the links in another.

use crate::store::files::resolve;
use std::{
    collections::VecDeque,
    fs,
    path::{Path, PathBuf},
};

/// How many folders are read for one program, nearest first.
const MAX_FOLDERS: usize = 32;
/// How many entries are read in each of those.
const MAX_ENTRIES: usize = 1000;
/// Hidden folders that hold data, and have a rule of their own.
const DATA_FOLDERS: [&str; 2] = [".cache", ".local"];
/// Folders inside those from which settings or programs are loaded.
const SETTINGS_AMONG_DATA: [&str; 4] = [
    ".local/share/applications",
    ".local/share/bash-completion",
    ".local/share/dbus-1",
    ".local/share/systemd",
];
/// The beginnings of the names of folders that link to the user's documents, and not to settings.
const NOT_SEARCHED: [&str; 4] = [".PlayOnLinux", ".steam", ".var", ".wine"];

/// The links among the hidden files of `home`, and in its hidden folders.
pub(super) fn in_home(home: &Path) -> Vec<PathBuf> {
    let mut roots = Vec::from(SETTINGS_AMONG_DATA.map(|name| home.join(name)));
    // A folder on the way to one of these may be a link too.
    let mut links = roots.clone();
    for entry in entries_of(home) {
        let name = entry.file_name();
        let name = name.to_string_lossy();
        if !name.starts_with('.') || DATA_FOLDERS.contains(&&*name) {
            continue;
        }
        if name == ".config" {
            roots.extend(entries_of(&entry.path()).map(|program| program.path()));
        } else if !NOT_SEARCHED.iter().any(|start| name.starts_with(start)) {
            roots.push(entry.path());
            continue;
        }
        links.extend(Some(entry.path()).filter(|path| path.is_symlink()));
    }
    links.extend(roots.iter().flat_map(|root| under(root, home)));
    links
}

/// The links at and under `root`. One that leads to `home` or above it is no dotfile.
pub(super) fn under(root: &Path, home: &Path) -> Vec<PathBuf> {
    let home = resolve(home).0;
    let mut links = Vec::new();
    let mut folders = VecDeque::new();
    let mut visit = |path: PathBuf, kind: fs::FileType, folders: &mut VecDeque<PathBuf>| {
        if kind.is_dir() {
            folders.push_back(path);
        } else if kind.is_symlink() && !home.starts_with(resolve(&path).0) {
            if path.is_dir() {
                folders.push_back(path.clone());
            }
            links.push(path);
        }
    };
    if let Ok(found) = root.symlink_metadata() {
        visit(root.into(), found.file_type(), &mut folders);
    }
    for _ in 0..MAX_FOLDERS {
        let Some(folder) = folders.pop_front() else { break };
        let mut entries = Vec::from_iter(entries_of(&folder).take(MAX_ENTRIES));
        entries.sort_by_cached_key(fs::DirEntry::file_name);
        for entry in entries {
            if let Ok(kind) = entry.file_type() {
                visit(entry.path(), kind, &mut folders);
            }
        }
    }
    links
}

pub(super) fn entries_of(folder: &Path) -> impl Iterator<Item = fs::DirEntry> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten()
}
