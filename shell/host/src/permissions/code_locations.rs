//! Lists the places on this machine from which unsandboxed code is loaded, with the links that lead
//! to them. Whoever can write to one of these places can run code with the user's rights.

use super::dotfile_links::{self, entries_of};
use crate::{platform::HardLinked, store::files::resolve};
use std::path::{Path, PathBuf};

/// Folders in the home folder that a login puts on `PATH`, even if this process does not have them.
const PROGRAM_FOLDERS: [&str; 2] = ["bin", ".local/bin"];

/// The path as it was given, where it really is, and every link on the way there.
pub(super) fn route_to(path: &Path) -> Vec<PathBuf> {
    let (end, mut route) = resolve(path);
    route.extend([end, path.to_owned()]);
    route
}

/// The folders on `PATH`, and the targets of the user's links to programs and to settings.
pub(super) fn of_user(home: &Path, search_path: &[PathBuf]) -> Vec<PathBuf> {
    let mut links = dotfile_links::in_home(home);
    for folder in PROGRAM_FOLDERS.map(|name| home.join(name)) {
        links.extend(links_in(&folder));
        links.push(folder);
    }
    // The system's own folders hold thousands of links, which the package manager maintains.
    let is_system =
        |folder: &Path| ["/bin", "/sbin", "/usr/bin", "/usr/sbin"].map(Path::new).contains(&folder);
    for folder in search_path.iter().filter(|folder| !is_system(folder)) {
        links.extend(links_in(folder));
    }
    search_path.iter().chain(&links).flat_map(|path| route_to(path)).collect()
}

fn links_in(folder: &Path) -> Vec<PathBuf> {
    let links =
        entries_of(folder).filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_symlink()));
    links.map(|entry| entry.path()).collect()
}

/// Whether `path` is a name of one of these files, or a folder that holds one at any depth.
pub(super) fn holds_any(path: &Path, files: &[HardLinked]) -> bool {
    let mut pending = vec![path.to_owned()];
    while let Some(path) = pending.pop() {
        if HardLinked::at(&path).is_some_and(|file| files.contains(&file)) {
            return true;
        }
        if !path.is_symlink() {
            pending.extend(entries_of(&path).map(|entry| entry.path()));
        }
    }
    false
}
