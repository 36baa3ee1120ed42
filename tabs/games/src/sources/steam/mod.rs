//! Steam: the manifests in every library folder, and each account's shortcuts.

mod account;
mod app_types;
mod binary_vdf;
mod shortcuts;
mod text_vdf;

use super::report::{Report, file_name, first_file, played_at};
use super::{links, not_games};
use crate::platform::{Machine, Root, real_path};
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use tab_contracts::SourceGame;

const FULLY_INSTALLED: u32 = 4;

struct Manifest {
    path: PathBuf,
    appid: u32,
    title: String,
    installed: bool,
    folder: Option<PathBuf>,
    last_played: Option<i64>,
}

pub fn fits(folder: &Path) -> bool {
    apps_folder(folder).is_some()
}

pub fn scan(machine: &Machine, extra: &[PathBuf], report: &mut Report) {
    let mut seen = HashSet::new();
    for root in report.find_roots(machine.steam_roots(), extra, fits) {
        let mut manifests = Vec::new();
        for library in libraries(&root.path, report) {
            if seen.insert(library.clone()) {
                read_library(&library, &mut manifests, report);
            }
        }
        add_games(&root, manifests, report);
    }
}

fn add_games(root: &Root, mut manifests: Vec<Manifest>, report: &mut Report) {
    // A move between libraries can leave two manifests; the installed one counts.
    manifests.sort_by_key(|manifest| (manifest.appid, !manifest.installed));
    manifests.dedup_by_key(|manifest| manifest.appid);
    let accounts = account::read_all(&root.path, report);
    let current = || accounts.iter().filter(|account| account.is_current);
    let is_game =
        app_types::read(&root.path, &manifests.iter().map(|app| app.appid).collect(), report);
    for app in manifests {
        let appid = app.appid;
        let identity = format!("steam:{appid}");
        let guess = || !not_games::is_steam_tool(appid, &app.title);
        if !is_game.get(&appid).copied().unwrap_or_else(guess) {
            report.not_a_game(identity);
            continue;
        }
        let usage = || current().filter_map(|account| account.usage.get(&appid));
        report.add(SourceGame {
            id: links::id_in(root, appid),
            title: app.title,
            identity: Some(identity),
            installed: app.installed,
            playtime_minutes: usage().filter_map(|usage| usage.minutes).max(),
            last_played: usage().filter_map(|usage| usage.last_played).chain(app.last_played).max(),
            cover: current()
                .find_map(|account| account.custom_cover(appid))
                .or_else(|| cover(&root.path, appid)),
            folder: app.folder.filter(|_| app.installed),
            launch: Some(links::open_in(root, format!("steam://rungameid/{appid}"))),
            install: Some(links::open_in(root, format!("steam://install/{appid}"))),
            origin: Some(app.path),
            ..Default::default()
        });
    }
    for account in &accounts {
        shortcuts::read(root, account, report);
    }
}

/// The `steamapps` folder of a library, or the folder itself if the user named that.
fn apps_folder(library: &Path) -> Option<PathBuf> {
    let inside = ["steamapps", "SteamApps", "Steamapps"].map(|name| library.join(name));
    let itself = file_name(library).eq_ignore_ascii_case("steamapps").then(|| library.to_owned());
    real_path(&inside.into_iter().chain(itself).find(|path| path.is_dir())?).ok()
}

fn libraries(root: &Path, report: &mut Report) -> Vec<PathBuf> {
    let mut found: Vec<_> = apps_folder(root).into_iter().collect();
    let mut listed: Vec<PathBuf> = Vec::new();
    for folder in found.iter().chain([&root.join("config")]) {
        text_vdf::read(&folder.join("libraryfolders.vdf"), report, |file| {
            let entries = file.children().filter(|(key, _)| key.parse::<u32>().is_ok());
            // Before 2021 the value was the path itself.
            listed.extend(
                entries
                    .filter_map(|(_, entry)| entry.as_text().or(entry.text("path")))
                    .map(PathBuf::from),
            );
        });
    }
    listed.sort();
    listed.dedup();
    for library in listed {
        match apps_folder(&library) {
            Some(folder) => found.push(folder),
            None => report.warn(
                &library,
                "this Steam library is missing. Connect its drive, or remove it in Steam",
            ),
        }
    }
    found
}

fn read_library(folder: &Path, manifests: &mut Vec<Manifest>, report: &mut Report) {
    let Some(paths) = report.list(folder) else {
        return;
    };
    for path in paths {
        let name = file_name(&path).to_lowercase();
        let Some(number) =
            name.strip_prefix("appmanifest_").and_then(|rest| rest.strip_suffix(".acf"))
        else {
            continue;
        };
        let manifest = text_vdf::read(&path, report, |app| {
            Some(Manifest {
                path: path.clone(),
                appid: app.number("appid").or(number.parse().ok())?,
                title: app
                    .text("name")
                    .or(app.text("UserConfig/name"))
                    .or(app.text("installdir"))?
                    .into(),
                installed: app
                    .number::<u32>("StateFlags")
                    .is_some_and(|flags| flags & FULLY_INSTALLED != 0),
                folder: app.text("installdir").map(|name| folder.join("common").join(name)),
                last_played: app.number("LastPlayed").and_then(played_at),
            })
        });
        match manifest {
            Some(Some(app)) if is_soundtrack(folder, &app) => {
                report.not_a_game(format!("steam:{}", app.appid))
            }
            Some(Some(app)) => manifests.push(app),
            Some(None) => report.damaged(&path, "it names no game"),
            None => {}
        }
    }
    report.mark_read(folder);
}

fn is_soundtrack(library: &Path, app: &Manifest) -> bool {
    app.folder.as_ref().is_some_and(|folder| {
        !folder.exists() && library.join("music").join(&*file_name(folder)).is_dir()
    })
}

fn cover(root: &Path, appid: u32) -> Option<PathBuf> {
    let cache = root.join("appcache/librarycache");
    let list = |folder: &Path| {
        folder
            .read_dir()
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| entry.path())
            .collect::<Vec<_>>()
    };
    let mut files = list(&cache.join(appid.to_string()));
    files.extend(
        files
            .iter()
            .filter(|path| path.extension().is_none())
            .flat_map(|path| list(path))
            .collect::<Vec<_>>(),
    );
    files.retain(|path| {
        ["library_600x900", "library_capsule"]
            .iter()
            .any(|start| file_name(path).starts_with(start))
            && path.to_str().is_some()
    });
    // The shortest name is the one without a language.
    files.sort_by_cached_key(|path| (file_name(path).len(), path.clone()));
    first_file(files.into_iter().chain([cache.join(format!("{appid}_library_600x900.jpg"))]))
}
