//! Steam: the manifests in every library folder, and what the current account has played.

mod account;
mod app_info;
mod art;
mod binary_vdf;
mod collections;
mod libraries;
mod shortcuts;
mod text_vdf;

use super::report::Report;
use super::{links, needs, not_games};
use crate::platform::{Launcher, Machine, Root};
use account::Account;
use app_info::{AppInfo, Kind};
use art::Art;
use libraries::Install;
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use tab_contracts::SourceGame;

pub fn fits(folder: &Path) -> bool {
    libraries::apps_folder(folder, &mut Report::default()).is_some()
}

pub fn scan(machine: &Machine, extra: &[PathBuf], known: Option<&str>, report: &mut Report) {
    let mut roots = report.find_roots(machine, Launcher::Steam, extra, fits);
    if report.is_unchanged(known, &roots) {
        return;
    }
    // A library that two copies of Steam share goes to the first, so put the living first.
    roots.sort_by_key(|root| root.leftover);
    let mut seen = HashSet::new();
    let mut clients: Vec<(&Root, Vec<Install>)> = Vec::new();
    for root in &roots {
        let (folders, mut installs) = libraries::find(machine, root, report);
        for folder in folders.iter().filter(|folder| seen.insert(PathBuf::clone(folder))) {
            installs.extend(libraries::read(machine, root, folder, report));
        }
        // A library that the user named has no accounts or details, so it borrows a client's.
        let is_bare = extra.contains(&root.path)
            && !root.leftover
            && !report.exists(&root.path.join("userdata"));
        match clients.iter_mut().find(|(client, _)| client.flatpak == root.flatpak) {
            Some((_, others)) if is_bare => others.extend(installs),
            _ => clients.push((root, installs)),
        }
    }
    // Native copies share their ids, so one's history must not mask another's install.
    let installed: HashSet<_> = clients
        .iter()
        .flat_map(|(root, installs)| installs.iter().map(|app| (root.flatpak, app.appid)))
        .collect();
    for (root, installs) in clients {
        let accounts = account::read_current(&root.path, report);
        let art = Art::read(&root.path, accounts.iter().map(|account| &*account.config), report);
        let client = Client { root, accounts, art };
        let uninstalled =
            client.played().filter(|app| !installed.contains(&(root.flatpak, app.appid)));
        client.add_games(installs.into_iter().chain(uninstalled).collect(), report);
        for account in &client.accounts {
            shortcuts::read(machine, root, account, &client.art, report);
        }
    }
}

/// One copy of Steam.
struct Client<'a> {
    root: &'a Root,
    accounts: Vec<Account>,
    art: Art,
}

impl Client<'_> {
    /// No file lists what the user owns, so having played a game must do.
    fn played(&self) -> impl Iterator<Item = Install> {
        self.accounts.iter().flat_map(|account| {
            let played = account.usage.iter().filter(|(_, usage)| usage.is_played());
            played.map(|(&appid, _)| Install {
                appid,
                origin: account.config.join("localconfig.vdf"),
                title: None,
                installed: false,
                folder: None,
                obstacle: None,
                last_played: None,
            })
        })
    }

    fn add_games(&self, mut apps: Vec<Install>, report: &mut Report) {
        // A move between libraries can leave two manifests; the one that works counts.
        apps.sort_by_key(|app| {
            (app.appid, !app.installed, app.obstacle.is_some(), app.title.is_none())
        });
        apps.dedup_by_key(|app| app.appid);
        let wanted = apps.iter().map(|app| app.appid).collect();
        let mut infos = app_info::read(&self.root.path, &wanted, report);
        for mut app in apps {
            let mut info = infos.remove(&app.appid).unwrap_or_default();
            let owned_name = info.name.take().filter(|_| info.kind == Some(Kind::Game));
            let Some(title) = app.title.take().or(owned_name) else {
                continue;
            };
            let is_game = match info.kind {
                Some(Kind::Game | Kind::Trial) => true,
                Some(Kind::Tool) | None => !not_games::is_steam_tool(app.appid, &title),
                Some(Kind::Other) => false,
            };
            if is_game {
                self.add_game(app, title, info, report);
            } else {
                report.not_a_game(format!("steam:{}", app.appid));
            }
        }
    }

    fn add_game(&self, app: Install, title: String, info: AppInfo, report: &mut Report) {
        let (root, appid) = (self.root, app.appid);
        let usage = || self.accounts.iter().filter_map(|account| account.usage.get(&appid));
        let filings = || self.accounts.iter().filter_map(|account| account.filings.get(&appid));
        let is_tool = info.kind == Some(Kind::Tool);
        let mut details = needs::details_with(app.obstacle);
        if is_tool {
            details.note.get_or_insert(
                "Steam files this under Tools or Software, so it starts out hidden.".into(),
            );
        }
        details.collections = filings().flat_map(|filing| filing.collections.clone()).collect();
        details.favourite = filings().any(|filing| filing.favourite);
        details.genres = info.genres;
        details.developers = info.developers;
        details.release_year = info.release_year;
        details.controller = info.controller;
        details.cover_url = Some(art::url(appid, info.capsule.as_deref()));
        let game = SourceGame {
            id: links::id_in(root, appid),
            title,
            identity: Some(format!("steam:{appid}")),
            installed: app.installed,
            hidden: is_tool || filings().any(|filing| filing.hidden),
            playtime_minutes: usage().filter_map(|usage| usage.minutes).max(),
            last_played: usage().filter_map(|usage| usage.last_played).chain(app.last_played).max(),
            cover: self.art.cover(appid, report),
            folder: app.folder,
            launch: Some(links::open_in(root, format!("steam://rungameid/{appid}"))),
            install: Some(links::open_in(root, format!("steam://install/{appid}"))),
            origin: Some(app.origin),
            ..Default::default()
        };
        report.add_from(root, game, details);
    }
}
