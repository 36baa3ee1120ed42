//! Reads Steam: the manifests in every library folder, and the games that the current account has
//! played.
//!
//! `libraries` and `account` find the apps, `app_info`, `collections` and `art` add their details,
//! and `shortcuts` and `mods` add the games that are not from the store.
//! `text_vdf` and `binary_vdf` parse Valve's file formats.

mod account;
mod app_info;
mod art;
mod binary_vdf;
mod collections;
mod libraries;
mod mods;
mod shortcuts;
mod text_vdf;

use super::scanner::Scanner;
use super::{availability, links, not_games};
use crate::platform::{Launcher, LauncherRoot, Machine};
use account::Account;
use app_info::{AppInfo, AppKind};
use art::CoverFolders;
use libraries::SteamApp;
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use tab_contracts::{GameDetails, SourceGame};

pub fn is_data_folder(folder: &Path) -> bool {
    libraries::apps_folder(folder, &mut Scanner::default()).is_some()
}

/// Steam's installations, for another reader.
pub fn roots(machine: &Machine, extra: &[PathBuf]) -> Vec<LauncherRoot> {
    Scanner::default().find_roots(machine, Launcher::Steam, extra, is_data_folder)
}

/// The `steamapps` folders of the installation at `root`, for another reader.
pub fn libraries(machine: &Machine, root: &LauncherRoot, scanner: &mut Scanner) -> Vec<PathBuf> {
    scanner.quietly(|scanner| libraries::find(machine, root, scanner).0)
}

pub fn scan(machine: &Machine, extra: &[PathBuf], known: Option<&str>, scanner: &mut Scanner) {
    let roots = scanner.find_roots(machine, Launcher::Steam, extra, is_data_folder);
    if scanner.is_unchanged(known, &roots) {
        return;
    }
    let installations = read_libraries(machine, &roots, extra, scanner);
    // Native installations share game ids, so a game that one has only played must not hide the
    // same game installed in another.
    let installed: HashSet<_> = installations
        .iter()
        .flat_map(|(root, installs)| installs.iter().map(|app| (root.flatpak, app.appid)))
        .collect();
    // A library that two installations share goes to the first. The other may have played its games
    // without knowing their titles.
    let mut titles = HashMap::new();
    if installations.len() > 1 {
        let apps = installations.iter().flat_map(|(_, installs)| installs);
        titles.extend(apps.filter_map(|app| Some((app.appid, app.title.clone()?))));
    }
    for (root, installs) in installations {
        let accounts = account::read_current(&root.path, scanner);
        let art = CoverFolders::read(
            &root.path,
            accounts.iter().map(|account| &*account.config),
            scanner,
        );
        let installation = Installation { root, accounts, art };
        mods::read(machine, &installation, &installs, scanner);
        let uninstalled =
            installation.played().filter(|app| !installed.contains(&(root.flatpak, app.appid)));
        let tools = installation.add_games(
            installs.into_iter().chain(uninstalled).collect(),
            &titles,
            scanner,
        );
        for account in &installation.accounts {
            shortcuts::read(machine, root, account, &installation.art, &tools, scanner);
        }
    }
}

/// Reads each library folder once. Returns each installation's root with the apps in its libraries.
fn read_libraries<'a>(
    machine: &Machine,
    roots: &'a [LauncherRoot],
    extra: &[PathBuf],
    scanner: &mut Scanner,
) -> Vec<(&'a LauncherRoot, Vec<SteamApp>)> {
    let mut seen = HashSet::new();
    let mut installations: Vec<(&LauncherRoot, Vec<SteamApp>)> = Vec::new();
    for root in roots {
        let (folders, mut installs) = libraries::find(machine, root, scanner);
        for folder in folders.iter().filter(|folder| seen.insert(PathBuf::clone(folder))) {
            installs.extend(libraries::read(machine, root, folder, scanner));
        }
        // A library that the user added has no accounts or app details, so it uses those of an
        // installation.
        let is_library_only = extra.contains(&root.path)
            && !root.is_leftover
            && !scanner.exists(&root.path.join("userdata"));
        match installations
            .iter_mut()
            .find(|(installation, _)| installation.flatpak == root.flatpak)
        {
            Some((_, others)) if is_library_only => others.extend(installs),
            _ => installations.push((root, installs)),
        }
    }
    installations
}

/// One installation of Steam.
struct Installation<'a> {
    root: &'a LauncherRoot,
    accounts: Vec<Account>,
    art: CoverFolders,
}

impl Installation<'_> {
    /// The apps that have been played. No file lists the games that the user owns, so these stand
    /// in for that list.
    fn played(&self) -> impl Iterator<Item = SteamApp> {
        self.accounts.iter().flat_map(|account| {
            let played = account.usage.iter().filter(|(_, usage)| usage.is_played());
            played.map(|(&appid, _)| SteamApp {
                appid,
                origin: account.config.join("localconfig.vdf"),
                title: None,
                installed: false,
                folder: None,
                unavailable_reason: None,
                last_played: None,
            })
        })
    }

    /// Returns the identities of the apps that are not games, including those that are added hidden.
    fn add_games(
        &self,
        mut apps: Vec<SteamApp>,
        titles: &HashMap<u32, String>,
        scanner: &mut Scanner,
    ) -> HashSet<String> {
        // Moving a game between libraries can leave two manifests. Keep the one that is playable.
        apps.sort_by_key(|app| {
            (app.appid, !app.installed, app.unavailable_reason.is_some(), app.title.is_none())
        });
        apps.dedup_by_key(|app| app.appid);
        let wanted = apps.iter().map(|app| app.appid).collect();
        let mut infos = app_info::read(&self.root.path, &wanted, scanner);
        let mut tools = HashSet::new();
        for mut app in apps {
            let mut info = infos.remove(&app.appid).unwrap_or_default();
            let owned_name = match info.kind {
                Some(AppKind::Game) => info.name.take(),
                None => titles.get(&app.appid).cloned(),
                Some(_) => None,
            };
            let Some(title) = app.title.take().or(owned_name) else {
                continue;
            };
            let is_game = match info.kind {
                Some(AppKind::Game | AppKind::Trial) => true,
                Some(AppKind::Tool) | None => !not_games::is_steam_tool(app.appid, &title),
                Some(AppKind::Other) => false,
            };
            if !is_game || info.kind == Some(AppKind::Tool) {
                tools.insert(format!("steam:{}", app.appid));
            }
            if is_game {
                self.add_game(app, title, info, scanner);
            } else {
                scanner.mark_not_a_game(format!("steam:{}", app.appid));
            }
        }
        tools
    }

    fn add_game(&self, app: SteamApp, title: String, info: AppInfo, scanner: &mut Scanner) {
        let root = self.root;
        let appid = app.appid;
        let is_tool = info.kind == Some(AppKind::Tool);
        let mut details = availability::details_with_reason(app.unavailable_reason);
        if is_tool {
            details.note.get_or_insert(
                "Steam files this under Tools or Software, so it starts out hidden.".into(),
            );
        }
        details.genres = info.genres;
        details.developers = info.developers;
        details.release_year = info.release_year;
        details.controller = info.controller;
        details.cover_url = Some(art::url(appid, info.capsule.as_deref()));
        let mut game = SourceGame {
            id: links::scoped_id(root, appid),
            title,
            identity: Some(format!("steam:{appid}")),
            installed: app.installed,
            hidden: is_tool,
            last_played: app.last_played,
            folder: app.folder,
            launch: Some(links::open_in(root, format!("steam://rungameid/{appid}"))),
            install: Some(links::open_in(root, format!("steam://install/{appid}"))),
            origin: Some(app.origin),
            ..Default::default()
        };
        self.add_user_data(appid, &mut game, &mut details, scanner);
        scanner.add_from(root, game, details);
    }

    /// Adds the play time, the categories and the cover that Steam keeps under `appid`.
    fn add_user_data(
        &self,
        appid: u32,
        game: &mut SourceGame,
        details: &mut GameDetails,
        scanner: &mut Scanner,
    ) {
        let usage = || self.accounts.iter().filter_map(|account| account.usage.get(&appid));
        let longest = usage().max_by_key(|usage| usage.minutes);
        game.playtime_minutes = longest.and_then(|usage| usage.minutes);
        details.newly_counted_minutes = Some(longest.map_or(0, |usage| usage.offline_minutes));
        game.last_played =
            usage().filter_map(|usage| usage.last_played).chain(game.last_played).max();
        for categories in self.accounts.iter().filter_map(|account| account.categories.get(&appid))
        {
            game.hidden |= categories.hidden;
            details.favourite |= categories.favourite;
            details.collections.extend_from_slice(&categories.collections);
        }
        game.cover = self.art.cover(appid, scanner);
    }
}
