//! Recognizes the paths through which a plugin could escape from its sandbox.
//!
//! A path may be read unless it holds secrets. It may be written only if `data_locations` knows it
//! as a place for data, and `code_locations` finds no code that is loaded from it.

use super::{
    AccessMode,
    code_locations::{self, route_to},
    data_locations::{CACHE_FOLDERS, is_data_in_home, is_data_outside_home},
    dotfile_links,
};
use crate::{
    platform::HardLinked,
    store::{Paths, files::resolve},
};
use parking_lot::Mutex;
use std::{
    collections::HashMap,
    path::{Component, Path, PathBuf},
    sync::{Arc, OnceLock},
};

/// Writing to these folders lets a plugin run code or affect other programs.
const SYSTEM: [&str; 11] = [
    "/bin",
    "/boot",
    "/etc",
    "/lib",
    "/lib64",
    "/nix",
    "/opt",
    "/sbin",
    "/usr",
    "/var/lib",
    "/var/spool",
];
/// These folders expose other processes, devices and the login session's secrets.
const RUNTIME: [&str; 5] = ["/dev", "/proc", "/run/user", "/sys", "/tmp/.X11-unix"];
/// The files and folders in the home folder that hold the user's keys.
const SECRETS: [&str; 3] = [".ssh", ".gnupg", ".Xauthority"];

/// The paths that a sandboxed plugin must not read, and those that it must not write.
///
/// One value is shared by the whole host, and [`Self::set_sources`] keeps it up to date.
pub struct SensitivePaths {
    /// The home folder with links resolved, and then as it was given.
    homes: [PathBuf; 2],
    /// The app's own folders, and the user's secrets.
    private: Vec<PathBuf>,
    /// The app's own code, and the folders that hold all programs' settings and data.
    installation: Vec<PathBuf>,
    plugins_folder: PathBuf,
    search_path: Vec<PathBuf>,
    scan: Mutex<Arc<Scan>>,
}

/// Where the paths led since the last rescan. Each list is made when it is first needed, because
/// most plugins declare no paths.
#[derive(Default)]
struct Scan {
    sources: Vec<PathBuf>,
    unreadable: OnceLock<Vec<PathBuf>>,
    /// Where the links among the user's secrets lead.
    linked_secrets: OnceLock<Vec<PathBuf>>,
    unwritable: OnceLock<Vec<PathBuf>>,
    /// The plugins in the user's folder that also have a name elsewhere.
    hard_linked: OnceLock<Vec<HardLinked>>,
    /// Whether each path that has been searched holds such a name.
    searched: Mutex<HashMap<PathBuf, bool>>,
}

impl SensitivePaths {
    /// `extra` lists the additional folders that plugins are loaded from.
    pub fn new(paths: &Paths, extra: &[PathBuf]) -> Self {
        let own = [&paths.config, &paths.data, &paths.cache, &paths.plugins].map(PathBuf::clone);
        let secrets = SECRETS.map(|name| paths.home.join(name));
        let beside_own = [&paths.config, &paths.data]
            .into_iter()
            .filter_map(|folder| folder.parent().map(Path::to_owned));
        let code = paths.bundled.iter().chain(extra).chain([&paths.executable]).cloned();
        let search_path = std::env::var_os("PATH").unwrap_or_default();
        Self {
            homes: [resolve(&paths.home).0, paths.home.clone()],
            private: own.into_iter().chain(secrets).chain(RUNTIME.map(PathBuf::from)).collect(),
            installation: beside_own.chain(code).collect(),
            plugins_folder: paths.plugins.clone(),
            search_path: std::env::split_paths(&search_path)
                .filter(|folder| folder.has_root())
                .collect(),
            scan: Mutex::default(),
        }
    }

    /// Sets the folders and files that plugins are loaded from, and forgets where links led.
    pub fn set_sources(&self, sources: Vec<PathBuf>) {
        *self.scan.lock() = Arc::new(Scan { sources, ..Scan::default() });
    }

    pub fn home(&self) -> &Path {
        &self.homes[1]
    }

    /// Expands `~`, `.` and `..`. Links are not followed, because a plugin may control them.
    pub fn expand(&self, path: &str) -> PathBuf {
        let path = Path::new(path);
        let (mut expanded, rest) = match path.strip_prefix("~") {
            Ok(rest) => (self.home().to_owned(), rest),
            Err(_) => (PathBuf::new(), path),
        };
        for component in rest.components() {
            match component {
                Component::CurDir => {}
                Component::ParentDir => _ = expanded.pop(),
                _ => expanded.push(component),
            }
        }
        expanded
    }

    /// The reverse of [`Self::expand`].
    pub fn abbreviate(&self, path: &Path) -> String {
        let in_home = self.homes.iter().find_map(|home| path.strip_prefix(home).ok());
        in_home
            .map_or(path.into(), |rest| Path::new("~").join(rest))
            .components()
            .collect::<PathBuf>()
            .to_string_lossy()
            .into()
    }

    /// Whether using `path` in this mode could let a plugin escape from its sandbox. Links in `path`
    /// are not followed.
    pub fn allows_escape(&self, path: &Path, mode: AccessMode) -> bool {
        if self.always_allows_escape(path, mode) {
            return true;
        }
        let scan = self.scan.lock().clone();
        if self.overlaps(path, scan.linked_secrets.get_or_init(|| self.linked_secrets())) {
            return true;
        }
        mode == AccessMode::Write
            && (!self.is_data(path)
                || self.overlaps(path, scan.unwritable.get_or_init(|| self.unwritable(&scan)))
                || self.holds_hard_link_to_plugin(path, &scan))
    }

    /// The part of [`Self::allows_escape`] that depends neither on `PATH` nor on the plugin sources,
    /// and that every release has treated as a request for full access.
    pub(super) fn always_allows_escape(&self, path: &Path, mode: AccessMode) -> bool {
        let is_settings = |home: &PathBuf| {
            let Ok(rest) = path.strip_prefix(home) else { return false };
            let is_in_cache = CACHE_FOLDERS
                .iter()
                .any(|cache| rest.starts_with(cache) && rest != Path::new(cache));
            rest.starts_with("bin")
                || rest.as_os_str().as_encoded_bytes().starts_with(b".") && !is_in_cache
        };
        let scan = self.scan.lock().clone();
        let unreadable = scan.unreadable.get_or_init(|| {
            self.private.iter().flat_map(|place| [resolve(place).0, place.clone()]).collect()
        });
        self.homes.iter().any(|home| home.starts_with(path))
            || std::env::temp_dir().starts_with(path)
            || self.overlaps(path, unreadable)
            || mode == AccessMode::Write
                && (self.overlaps(path, &SYSTEM.map(PathBuf::from))
                    || self.homes.iter().any(is_settings))
    }

    /// Nothing leads from a file to its other names, so `path` has to be searched. That is slow, but
    /// an installed plugin rarely has a second name. Files in other sources often do, as Cargo's.
    fn holds_hard_link_to_plugin(&self, path: &Path, scan: &Scan) -> bool {
        let plugins = scan.hard_linked.get_or_init(|| {
            let installed =
                scan.sources.iter().filter(|path| path.starts_with(&self.plugins_folder));
            installed.filter_map(|path| HardLinked::at(path)).collect()
        });
        if plugins.is_empty() {
            return false;
        }
        let known = scan.searched.lock().get(path).copied();
        let holds_one = known.unwrap_or_else(|| code_locations::holds_any(path, plugins));
        scan.searched.lock().insert(path.to_owned(), holds_one);
        holds_one
    }

    fn is_data(&self, path: &Path) -> bool {
        match self.homes.iter().find_map(|home| Some((home, path.strip_prefix(home).ok()?))) {
            Some((home, rest)) => is_data_in_home(home, rest, &self.search_path),
            None => is_data_outside_home(path),
        }
    }

    fn linked_secrets(&self) -> Vec<PathBuf> {
        let home = self.home();
        let links = SECRETS.iter().flat_map(|name| dotfile_links::under(&home.join(name), home));
        links.map(|link| resolve(&link).0).collect()
    }

    fn unwritable(&self, scan: &Scan) -> Vec<PathBuf> {
        let system = SYSTEM.map(PathBuf::from);
        let fixed = self.private.iter().chain(&self.installation).chain(&system);
        let mut places: Vec<_> = fixed.flat_map(|place| route_to(place)).collect();
        places.extend(route_to(self.home()));
        places.extend(scan.sources.iter().flat_map(|path| route_to(path)));
        places.extend(code_locations::of_user(self.home(), &self.search_path));
        places
    }

    /// Whether `path` is inside one of the places, or holds one.
    fn overlaps(&self, path: &Path, places: &[PathBuf]) -> bool {
        // The home folder may be inside a system folder, as on immutable distributions. That system
        // folder then does not make the paths in the home folder sensitive.
        let is_in_home = self.homes.iter().any(|home| path.starts_with(home));
        let applies =
            |place: &PathBuf| !is_in_home || !self.homes.iter().any(|home| home.starts_with(place));
        places
            .iter()
            .any(|place| (path.starts_with(place) || place.starts_with(path)) && applies(place))
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;

    pub fn example_paths() -> SensitivePaths {
        let home = Path::new("/opt/homes/ann");
        let own = Paths::under(&home.join("tabshell"), "/app/tabshell".into());
        let paths = Paths {
            home: home.into(),
            config: home.join(".config/tabshell"),
            data: home.join(".local/share/tabshell"),
            ..own
        };
        SensitivePaths::new(&paths, &["/srv/plugins".into()])
    }

    #[test]
    fn sensitive_paths_are_recognized_in_any_spelling() {
        let sensitive_paths = example_paths();
        let allows_escape =
            |path, mode| sensitive_paths.allows_escape(&sensitive_paths.expand(path), mode);
        for path in [
            "~",
            "~/",
            "/",
            "/opt/homes",
            "~/Notes/..",
            "~/.ssh/id",
            "~/.config",
            "~/tabshell/plugins/a",
            "/proc/1",
        ] {
            assert!(
                allows_escape(path, AccessMode::Read) && allows_escape(path, AccessMode::Write),
                "{path}"
            );
        }
        for path in [
            "~/.bashrc",
            "~/./.config/autostart/a.desktop",
            "~/.local/bin",
            "~/.cache",
            "~/bin",
            "/etc/cron.d",
            "/srv",
            "/app",
            "~/snap/firefox",
            "~/Desktop",
            "~/.cache/prompt.zsh",
            "~/.cache/p10k-ann/prompt",
            "~/.local/state/nix",
            "/var/www",
            "/home/bob/Notes",
            "/no-such-folder/notes",
        ] {
            assert!(
                !allows_escape(path, AccessMode::Read) && allows_escape(path, AccessMode::Write),
                "{path}"
            );
        }
        for path in [
            "~/Notes",
            "~/binders",
            "~/.cache/notes",
            "/mnt/music",
            "/run/media/ann",
            "~/todo.txt",
            "/var/tmp/notes",
        ] {
            assert!(!allows_escape(path, AccessMode::Write), "{path}");
        }
    }
}
