//! Reads Steam's library folders, and the app manifests in them.

use super::text_vdf;
use crate::platform::{LauncherRoot, Machine};
use crate::sources::availability;
use crate::sources::scanner::{Scanner, file_name, played_at};
use std::collections::{BTreeMap, HashMap};
use std::fs::DirEntry;
use std::path::{Path, PathBuf};

const FULLY_INSTALLED: u32 = 4;

/// A Steam app that is installed, was played, or belongs to a missing library.
pub struct SteamApp {
    pub appid: u32,
    /// The file that lists the app, or the library folder if that is missing.
    pub origin: PathBuf,
    /// `None` if the app has no manifest to read.
    pub title: Option<String>,
    pub installed: bool,
    pub folder: Option<PathBuf>,
    pub unavailable_reason: Option<String>,
    pub last_played: Option<i64>,
}

/// The `steamapps` folder of a library. The user may also have given that folder itself.
pub fn apps_folder(library: &Path, scanner: &mut Scanner) -> Option<PathBuf> {
    let is_itself = file_name(library).eq_ignore_ascii_case("steamapps");
    let inside = scanner.find_ignoring_case(&library.join("steamapps"));
    let folder =
        inside.or_else(|| if is_itself { scanner.find_ignoring_case(library) } else { None })?;
    scanner.real_path(&folder).filter(|folder| folder.is_dir())
}

/// Returns the `steamapps` folders of the Steam at `root`, and the apps in libraries that are
/// missing.
pub fn find(
    machine: &Machine,
    root: &LauncherRoot,
    scanner: &mut Scanner,
) -> (Vec<PathBuf>, Vec<SteamApp>) {
    let mut found: Vec<_> = apps_folder(&root.path, scanner).into_iter().collect();
    let mut listed = BTreeMap::<PathBuf, Vec<u32>>::new();
    for folder in found.iter().chain([&root.path.join("config")]) {
        text_vdf::read(&folder.join("libraryfolders.vdf"), scanner, |file| {
            for (_, entry) in file.children().filter(|(key, _)| key.parse::<u32>().is_ok()) {
                // Before 2021 the value was the path itself.
                if let Some(path) = entry.as_text().or(entry.text("path")) {
                    let apps = entry.get("apps").into_iter().flat_map(|apps| apps.children());
                    listed
                        .entry(path.into())
                        .or_default()
                        .extend(apps.filter_map(|(id, _)| id.parse::<u32>().ok()));
                }
            }
        });
    }
    let mut in_missing_libraries = Vec::new();
    for (library, apps) in listed {
        let places = machine.host_paths(root, &library);
        match places.iter().find_map(|place| apps_folder(place, scanner)) {
            Some(folder) => found.push(folder),
            None if root.is_leftover => {}
            None => {
                scanner.warn(
                    &library,
                    "this Steam library is missing. Connect its drive, or remove it in Steam",
                );
                in_missing_libraries.extend(apps.into_iter().map(|appid| SteamApp {
                    appid,
                    origin: library.clone(),
                    title: None,
                    installed: true,
                    folder: None,
                    unavailable_reason: Some(availability::missing_message(&library)),
                    last_played: None,
                }));
            }
        }
    }
    (found, in_missing_libraries)
}

/// The apps in one `steamapps` folder, without its soundtracks.
pub fn read(
    machine: &Machine,
    root: &LauncherRoot,
    library: &Path,
    scanner: &mut Scanner,
) -> Vec<SteamApp> {
    let Some(paths) = scanner.list(library) else {
        return Vec::new();
    };
    let [games, music] =
        ["common", "music"].map(|name| AppFolders::read(&library.join(name), scanner));
    let mut installs = Vec::new();
    for path in paths {
        let Some(mut app) = manifest(path, scanner) else {
            continue;
        };
        if let Some(name) = app.folder.take()
            && app.installed
        {
            let mut elsewhere = machine.host_paths(root, &name).into_iter();
            app.folder = elsewhere
                .find_map(|path| scanner.find_ignoring_case(&path))
                .or_else(|| games.find(&name, scanner));
            if app.folder.is_none() && music.find(&name, scanner).is_some() {
                scanner.mark_not_a_game(format!("steam:{}", app.appid));
                continue;
            }
            app.unavailable_reason =
                app.folder.is_none().then(|| availability::missing_message(&games.path.join(name)));
        }
        installs.push(app);
    }
    scanner.mark_read(library);
    installs
}

/// Parses a manifest. The result's `folder` is the manifest's `installdir`, not yet resolved.
fn manifest(path: PathBuf, scanner: &mut Scanner) -> Option<SteamApp> {
    let name = file_name(&path).to_lowercase();
    let number = name.strip_prefix("appmanifest_")?.strip_suffix(".acf")?;
    let install = text_vdf::read(&path, scanner, |app| {
        Some(SteamApp {
            appid: app.number("appid").or(number.parse().ok())?,
            origin: path.clone(),
            title: Some(
                app.text("name").or(app.text("UserConfig/name")).or(app.text("installdir"))?.into(),
            ),
            installed: app
                .number::<u32>("StateFlags")
                .is_some_and(|flags| flags & FULLY_INSTALLED != 0),
            folder: app.text("installdir").map(PathBuf::from),
            unavailable_reason: None,
            last_played: app.number("LastPlayed").and_then(played_at),
        })
    })?;
    if install.is_none() {
        scanner.warn_damaged(&path, "it names no game");
    }
    install
}

/// A listing of the apps' folders. Listing them once is faster than checking each one.
struct AppFolders {
    path: PathBuf,
    /// Keyed by lower-case name, because Steam ignores case.
    entries: HashMap<String, DirEntry>,
}

impl AppFolders {
    fn read(path: &Path, scanner: &mut Scanner) -> Self {
        let path = scanner.find_ignoring_case(path).unwrap_or(path.into());
        let key = |entry: &DirEntry| entry.file_name().to_string_lossy().to_lowercase();
        let entries =
            scanner.list_quietly(&path).into_iter().map(|entry| (key(&entry), entry)).collect();
        Self { path, entries }
    }

    fn find(&self, name: &Path, scanner: &mut Scanner) -> Option<PathBuf> {
        match self.entries.get(&name.to_string_lossy().to_lowercase()) {
            Some(entry) if entry.file_type().is_ok_and(|kind| kind.is_dir()) => Some(entry.path()),
            None if name.file_name() == Some(name.as_os_str()) => None,
            // The name is a symbolic link, perhaps to another drive, or a path with several
            // components.
            _ => scanner.find_ignoring_case(&self.path.join(name)),
        }
    }
}
