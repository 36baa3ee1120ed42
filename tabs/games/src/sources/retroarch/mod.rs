//! RetroArch: the games in its playlists, each of which is also a collection.

mod logs;
mod playlist;

use super::report::{Report, file_name, first_file};
use super::{links, needs};
use crate::ini;
use crate::platform::{Launcher, Machine, Root, System};
use logs::Logs;
use playlist::Item;
use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use tab_contracts::{Launch, SourceGame};

const SETTINGS: &str = "retroarch.cfg";
const FAVOURITES: &str = "content_favorites.lpl";

pub fn fits(folder: &Path) -> bool {
    folder.join(SETTINGS).is_file()
}

pub fn scan(machine: &Machine, extra: &[PathBuf], report: &mut Report) {
    for root in report.find_roots(machine, Launcher::RetroArch, extra, fits) {
        let for_the_user =
            (machine.system == System::Windows).then(|| machine.config.join(SETTINGS));
        let settings = report
            .text(&root.path.join(SETTINGS))
            .or_else(|| report.text(&for_the_user?))
            .unwrap_or_default();
        Install { machine, root: &root, settings }.read(report);
    }
}

/// One game, however many playlists have it.
struct Content {
    item: Item,
    origin: PathBuf,
    playlists: Vec<String>,
    favourite: bool,
}

struct Install<'a> {
    machine: &'a Machine,
    root: &'a Root,
    settings: String,
}

impl Install<'_> {
    fn read(&self, report: &mut Report) {
        let playlists =
            self.setting("playlist_directory").unwrap_or(self.root.path.join("playlists"));
        let thumbnails =
            self.setting("thumbnails_directory").unwrap_or(self.root.path.join("thumbnails"));
        let logs = Logs::read(
            &self.setting("runtime_log_directory").unwrap_or(playlists.join("logs")),
            report,
        );
        let contents = self.contents(&playlists, report);
        let mut namesakes = HashMap::<_, usize>::new();
        for content in &contents {
            *namesakes.entry(content.item.file_and_stem().1).or_default() += 1;
        }
        let launcher = self.machine.launcher_command(self.root);
        let no_launcher = needs::launcher(self.machine, self.root, &launcher);
        for Content { item, origin, playlists, favourite } in contents {
            let (_, stem) = item.file_and_stem();
            let usage = logs.usage(&item, &stem, namesakes[&stem] > 1, report);
            let system = item.system.as_ref().or(playlists.first());
            let cover =
                system.and_then(|system| cover(&thumbnails, system, &stem, item.label.as_deref()));
            let mut details =
                needs::details_with(no_launcher.clone().or_else(|| self.obstacle(&item)));
            details.collections = playlists;
            details.favourite = favourite;
            details.playtime_counter = usage.minutes.map(|minutes| minutes.to_string());
            let content = self.path(&item.path).to_string_lossy().into_owned();
            let launch = item.core.as_ref().map(|core| {
                let arguments =
                    ["-L".into(), self.core(core).to_string_lossy().into(), content.clone()];
                Launch::Launcher { command: [&launcher[..], &arguments].concat() }
            });
            let game = SourceGame {
                id: links::id_in(self.root, &content),
                identity: Some(format!("retroarch:{content}")),
                title: item.label.unwrap_or(stem),
                installed: true,
                playtime_minutes: usage.minutes,
                last_played: usage.last_played,
                cover,
                launch,
                origin: Some(origin),
                ..Default::default()
            };
            report.add_from(self.root, game, details);
        }
    }

    fn contents(&self, playlists: &Path, report: &mut Report) -> Vec<Content> {
        let listed = report.list(playlists).inspect(|_| report.mark_read(playlists));
        let mut files = listed.unwrap_or_default();
        // RetroArch's own lists repeat games, and hold music, images and videos.
        files.retain(|path| {
            file_name(path).to_lowercase().ends_with(".lpl")
                && !file_name(path).starts_with("content_")
        });
        let usual = [playlists.join("builtin"), playlists.into(), self.root.path.clone()]
            .map(|folder| folder.join(FAVOURITES));
        let favourites =
            first_file(self.setting("content_favorites_path").into_iter().chain(usual));
        let mut contents = BTreeMap::<PathBuf, Content>::new();
        for file in files.iter().chain(&favourites) {
            let parsed = report.bytes(file).map(playlist::parse);
            let Some(items) =
                parsed.and_then(|items| items.map_err(|cause| report.damaged(file, cause)).ok())
            else {
                continue;
            };
            report.mark_read(file);
            for item in items {
                let core = item.core.clone();
                let content = contents.entry(self.path(&item.path)).or_insert(Content {
                    item,
                    origin: file.clone(),
                    playlists: Vec::new(),
                    favourite: false,
                });
                content.item.core = content.item.core.take().or(core);
                if favourites.as_ref() == Some(file) {
                    content.favourite = true;
                } else {
                    content
                        .playlists
                        .push(file.file_stem().unwrap_or_default().to_string_lossy().into());
                }
            }
        }
        contents.into_values().collect()
    }

    fn obstacle(&self, item: &Item) -> Option<String> {
        let Some(core) = &item.core else {
            return Some("It has no core. Start it once in RetroArch, or give its playlist a default core, then scan.".into());
        };
        let needed = [self.path(item.file_and_stem().0), self.core(core)];
        needed.iter().find_map(|path| needs::path(self.machine, self.root, path))
    }

    /// A core's bare name is RetroArch's to look up.
    fn core(&self, core: &str) -> PathBuf {
        if core.contains(['/', '\\']) { self.path(core) } else { core.into() }
    }

    fn setting(&self, key: &str) -> Option<PathBuf> {
        let value = ini::value(&self.settings, key)?;
        let value = value.strip_prefix('"').map_or(Some(value), |rest| rest.split('"').next())?;
        (!matches!(value, "" | "default")).then(|| self.path(value))
    }

    /// A leading `:` is the program's folder, which in a portable copy is that of the settings.
    fn path(&self, text: &str) -> PathBuf {
        match text.strip_prefix(':') {
            Some(rest) => self.root.path.join(rest.trim_start_matches(['/', '\\'])),
            None => self.root.path.join(self.machine.expand_home(text)),
        }
    }
}

fn cover(thumbnails: &Path, system: &str, stem: &str, label: Option<&str>) -> Option<PathBuf> {
    let folder = thumbnails.join(if system.starts_with("MAME") { "MAME" } else { system });
    let names = [Some(stem), label, label.and_then(|label| label.split(" (").next())];
    let names =
        names.into_iter().flatten().map(|name| name.replace(|c| "&*/:`\"<>?\\|".contains(c), "_"));
    first_file(names.map(|name| folder.join(format!("Named_Boxarts/{name}.png"))))
}
