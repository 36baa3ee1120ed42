//! Reads the games in RetroArch's playlists. Each playlist is also a collection. `playlist` parses
//! the files, and `logs` reads the play time.

mod logs;
mod playlist;

use super::scanner::{Scanner, file_name, first_file};
use super::{availability, links};
use crate::ini;
use crate::platform::{Launcher, LauncherRoot, Machine, System};
use logs::Logs;
use playlist::Item;
use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use tab_contracts::{Launch, SourceGame};

const SETTINGS: &str = "retroarch.cfg";
const FAVOURITES: &str = "content_favorites.lpl";

pub fn is_data_folder(folder: &Path) -> bool {
    folder.join(SETTINGS).is_file()
}

pub fn scan(machine: &Machine, extra: &[PathBuf], scanner: &mut Scanner) {
    for root in scanner.find_roots(machine, Launcher::RetroArch, extra, is_data_folder) {
        let mut settings = scanner.read_text(&root.path.join(SETTINGS));
        if settings.is_none() && machine.system == System::Windows {
            settings = scanner.read_text(&machine.config.join(SETTINGS));
        }
        let settings = settings.unwrap_or_default();
        Installation { machine, root: &root, settings }.read(scanner);
    }
}

/// One game, which may be in several playlists.
struct Content {
    item: Item,
    origin: PathBuf,
    playlists: Vec<String>,
    favourite: bool,
}

struct Installation<'a> {
    machine: &'a Machine,
    root: &'a LauncherRoot,
    settings: String,
}

impl Installation<'_> {
    fn read(&self, scanner: &mut Scanner) {
        let playlists =
            self.setting("playlist_directory").unwrap_or(self.root.path.join("playlists"));
        let thumbnails =
            self.setting("thumbnails_directory").unwrap_or(self.root.path.join("thumbnails"));
        let logs = Logs::read(
            &self.setting("runtime_log_directory").unwrap_or(playlists.join("logs")),
            scanner,
        );
        let contents = self.contents(&playlists, scanner);
        let mut stem_counts = HashMap::<_, usize>::new();
        for content in &contents {
            *stem_counts.entry(content.item.file_and_stem().1).or_default() += 1;
        }
        let launcher = self.machine.launcher_command(self.root);
        let launcher_missing = availability::check_launcher(self.machine, self.root, &launcher);
        for Content { item, origin, playlists, favourite } in contents {
            let (_, stem) = item.file_and_stem();
            let usage = logs.usage(&item, &stem, stem_counts[&stem], scanner);
            let system = item.system.as_ref().or(playlists.first());
            let cover =
                system.and_then(|system| cover(&thumbnails, system, &stem, item.label.as_deref()));
            let mut details = availability::details_with_reason(
                launcher_missing.clone().or_else(|| self.unavailable_reason(&item)),
            );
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
                id: links::scoped_id(self.root, &content),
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
            scanner.add_from(self.root, game, details);
        }
    }

    fn contents(&self, playlists: &Path, scanner: &mut Scanner) -> Vec<Content> {
        let listed = scanner.list(playlists);
        if listed.is_some() {
            scanner.mark_read(playlists);
        }
        let mut files = listed.unwrap_or_default();
        // Skip RetroArch's built-in `content_` lists, which repeat games and also hold music,
        // images and videos.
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
            let parsed = scanner.read_bytes(file).map(playlist::parse);
            let Some(items) = parsed
                .and_then(|items| items.map_err(|cause| scanner.warn_damaged(file, cause)).ok())
            else {
                continue;
            };
            scanner.mark_read(file);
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

    fn unavailable_reason(&self, item: &Item) -> Option<String> {
        let Some(core) = &item.core else {
            return Some("It has no core. Start it once in RetroArch, or give its playlist a default core, then scan.".into());
        };
        let needed = [self.path(item.file_and_stem().0), self.core(core)];
        needed.iter().find_map(|path| availability::check_path(self.machine, self.root, path))
    }

    /// Resolves a core's path. A bare name is kept as it is, for RetroArch to look up.
    fn core(&self, core: &str) -> PathBuf {
        if core.contains(['/', '\\']) { self.path(core) } else { core.into() }
    }

    fn setting(&self, key: &str) -> Option<PathBuf> {
        let value = ini::value(&self.settings, key)?;
        let value = match value.strip_prefix('"') {
            Some(rest) => rest.split('"').next()?,
            None => value,
        };
        if matches!(value, "" | "default") { None } else { Some(self.path(value)) }
    }

    /// Resolves a path from RetroArch's files. A leading `:` means the program's folder, which in a
    /// portable installation is also the settings folder.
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
