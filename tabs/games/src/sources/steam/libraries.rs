//! Steam's library folders, and the manifests in them.

use super::text_vdf;
use crate::platform::{Machine, Root};
use crate::sources::needs;
use crate::sources::report::{Report, file_name, played_at};
use std::collections::{BTreeMap, HashMap};
use std::fs::DirEntry;
use std::path::{Path, PathBuf};

const FULLY_INSTALLED: u32 = 4;

/// An app that a library has, or should have.
pub struct Install {
    pub appid: u32,
    /// Its manifest, or the library that is missing.
    pub origin: PathBuf,
    /// `None` in a missing library.
    pub title: Option<String>,
    pub installed: bool,
    pub folder: Option<PathBuf>,
    pub obstacle: Option<String>,
    pub last_played: Option<i64>,
}

/// The `steamapps` folder of a library, or the folder itself if the user named that.
pub fn apps_folder(library: &Path, report: &mut Report) -> Option<PathBuf> {
    let is_itself = file_name(library).eq_ignore_ascii_case("steamapps");
    let inside = report.locate(&library.join("steamapps"));
    let folder = inside.or_else(|| report.locate(library).filter(|_| is_itself))?;
    report.real_path(&folder).filter(|folder| folder.is_dir())
}

/// The `steamapps` folders of the Steam at `root`, and the apps of those that are missing.
pub fn find(machine: &Machine, root: &Root, report: &mut Report) -> (Vec<PathBuf>, Vec<Install>) {
    let mut found: Vec<_> = apps_folder(&root.path, report).into_iter().collect();
    let mut listed = BTreeMap::<PathBuf, Vec<u32>>::new();
    for folder in found.iter().chain([&root.path.join("config")]) {
        text_vdf::read(&folder.join("libraryfolders.vdf"), report, |file| {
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
    let mut stranded = Vec::new();
    for (library, apps) in listed {
        let places = machine.outside_paths(root, &library);
        match places.iter().find_map(|place| apps_folder(place, report)) {
            Some(folder) => found.push(folder),
            None if root.leftover => {}
            None => {
                report.warn(
                    &library,
                    "this Steam library is missing. Connect its drive, or remove it in Steam",
                );
                stranded.extend(apps.into_iter().map(|appid| Install {
                    appid,
                    origin: library.clone(),
                    title: None,
                    installed: true,
                    folder: None,
                    obstacle: Some(needs::missing(&library)),
                    last_played: None,
                }));
            }
        }
    }
    (found, stranded)
}

/// The apps in one `steamapps` folder, without its soundtracks.
pub fn read(machine: &Machine, root: &Root, library: &Path, report: &mut Report) -> Vec<Install> {
    let Some(paths) = report.list(library) else {
        return Vec::new();
    };
    let [games, music] = ["common", "music"].map(|name| Folders::read(&library.join(name), report));
    let mut installs = Vec::new();
    for path in paths {
        let Some(mut app) = manifest(path, report) else {
            continue;
        };
        if let Some(name) = app.folder.take().filter(|_| app.installed) {
            let mut elsewhere = machine.outside_paths(root, &name).into_iter();
            app.folder = elsewhere
                .find_map(|path| report.locate(&path))
                .or_else(|| games.find(&name, report));
            if app.folder.is_none() && music.find(&name, report).is_some() {
                report.not_a_game(format!("steam:{}", app.appid));
                continue;
            }
            app.obstacle = app.folder.is_none().then(|| needs::missing(&games.path.join(name)));
        }
        installs.push(app);
    }
    report.mark_read(library);
    installs
}

/// Its `folder` is still as the manifest names it.
fn manifest(path: PathBuf, report: &mut Report) -> Option<Install> {
    let name = file_name(&path).to_lowercase();
    let number = name.strip_prefix("appmanifest_")?.strip_suffix(".acf")?;
    let install = text_vdf::read(&path, report, |app| {
        Some(Install {
            appid: app.number("appid").or(number.parse().ok())?,
            origin: path.clone(),
            title: Some(
                app.text("name").or(app.text("UserConfig/name")).or(app.text("installdir"))?.into(),
            ),
            installed: app
                .number::<u32>("StateFlags")
                .is_some_and(|flags| flags & FULLY_INSTALLED != 0),
            folder: app.text("installdir").map(PathBuf::from),
            obstacle: None,
            last_played: app.number("LastPlayed").and_then(played_at),
        })
    })?;
    if install.is_none() {
        report.damaged(&path, "it names no game");
    }
    install
}

/// The apps' folders, listed once rather than looked for one by one.
struct Folders {
    path: PathBuf,
    /// By their names in lower case, since Steam ignores it.
    entries: HashMap<String, DirEntry>,
}

impl Folders {
    fn read(path: &Path, report: &mut Report) -> Self {
        let path = report.locate(path).unwrap_or(path.into());
        let key = |entry: &DirEntry| entry.file_name().to_string_lossy().to_lowercase();
        let entries = report.peek(&path).into_iter().map(|entry| (key(&entry), entry)).collect();
        Self { path, entries }
    }

    fn find(&self, name: &Path, report: &mut Report) -> Option<PathBuf> {
        match self.entries.get(&name.to_string_lossy().to_lowercase()) {
            Some(entry) if entry.file_type().is_ok_and(|kind| kind.is_dir()) => Some(entry.path()),
            None if name.file_name() == Some(name.as_os_str()) => None,
            // A link, perhaps to another drive, or a path of several parts.
            _ => report.locate(&self.path.join(name)),
        }
    }
}
