//! Reads the games in RetroArch's playlists. Each playlist is also a collection. `settings` and
//! `playlist` parse the files, `contents` joins the playlists, `cores` and `chosen_core` find a
//! core, `logs` reads the play time, and `thumbnails` finds the covers.

mod chosen_core;
mod contents;
mod cores;
mod logs;
mod playlist;
mod settings;
mod thumbnails;

use super::roms::{self, CanonicalIdentities};
use super::scanner::Scanner;
use super::{availability, links, steam};
use crate::platform::{Launcher, LauncherRoot, Machine, System};
use chosen_core::ChosenCore;
use contents::Content;
use cores::Cores;
use logs::Logs;
use playlist::Item;
use settings::Settings;
use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use tab_contracts::{GameDetails, Launch, SourceGame};

const STEAM_APP: u32 = 1118310;
const NO_CORE: &str = "No installed core runs it. Install one in RetroArch, or give its playlist a default core, then scan.";

pub fn is_data_folder(folder: &Path) -> bool {
    folder.join(settings::FILE).is_file()
}

pub fn scan(machine: &Machine, extra: &[PathBuf], known: Option<&str>, scanner: &mut Scanner) {
    let mut roots = scanner.find_roots(machine, Launcher::RetroArch, extra, is_data_folder);
    let steams = steam::roots(machine, extra);
    let runners: Vec<_> =
        roots.iter().chain(&steams).map(|root| Runner::new(machine, root)).collect();
    if scanner.is_unchanged(known, (&roots, &steams, runners, &machine.shared_data)) {
        return;
    }
    let mut installations = Vec::<(LauncherRoot, Runner)>::new();
    for steam in &steams {
        for library in steam::libraries(machine, steam, scanner) {
            let path = library.join("common").join("RetroArch");
            if !scanner.exists(&path) || installations.iter().any(|(root, _)| root.path == path) {
                continue;
            }
            roots.retain(|root| root.path != path);
            let is_leftover = steam.is_leftover
                || !scanner.exists(&library.join(format!("appmanifest_{STEAM_APP}.acf")));
            let root = LauncherRoot {
                launcher: Launcher::RetroArch,
                path,
                is_leftover,
                is_stale: false,
                ..*steam
            };
            // Steam's RetroArch is a portable one, but only on Windows does it run without Steam.
            let runner = if machine.system == System::Windows { &root } else { steam };
            let runner = Runner::new(machine, runner);
            installations.push((root, runner));
        }
    }
    let own = roots.into_iter().map(|root| (root.clone(), Runner::new(machine, &root)));
    for (root, runner) in own.chain(installations) {
        let settings = Settings::read(machine, &root, scanner);
        Installation { cores: Cores::read(&settings, scanner), settings, runner }.read(scanner);
    }
}

/// The program that starts a game, which is RetroArch itself or Steam.
#[derive(Hash)]
struct Runner {
    /// The first words of the command.
    command: Vec<String>,
    unavailable_reason: Option<String>,
    is_steam: bool,
}

impl Runner {
    fn new(machine: &Machine, root: &LauncherRoot) -> Self {
        let mut command = machine.launcher_command(root);
        let unavailable_reason = availability::check_launcher(machine, root, &command);
        let is_steam = root.launcher == Launcher::Steam;
        if is_steam {
            command.extend(["-applaunch".into(), STEAM_APP.to_string()]);
        }
        Self { command, unavailable_reason, is_steam }
    }
}

struct Installation<'a> {
    settings: Settings<'a>,
    cores: Cores,
    runner: Runner,
}

impl Installation<'_> {
    fn read(&self, scanner: &mut Scanner) {
        let root = self.settings.root;
        let folder = |key, usual: PathBuf| self.settings.path(key).unwrap_or(usual);
        let playlists = folder("playlist_directory", root.path.join("playlists"));
        let thumbnails = folder("thumbnails_directory", root.path.join("thumbnails"));
        let logs = Logs::read(&folder("runtime_log_directory", playlists.join("logs")), scanner);
        let mut games = Vec::new();
        let mut log_counts = HashMap::<_, usize>::new();
        let mut file_counts = HashMap::<String, usize>::new();
        for content in contents::read(&self.settings, &playlists, scanner) {
            let core = ChosenCore::of(&content, &self.cores, &self.settings);
            let log_name = content.log_name(core.as_ref().map_or(&[], |core| &core.names));
            *log_counts.entry(log_name.clone()).or_default() += 1;
            *file_counts.entry(roms::split_archive(&content.item.path).0.into()).or_default() += 1;
            games.push((content, core, log_name));
        }
        self.track_folders(games.iter().map(|(content, ..)| content), &thumbnails, scanner);
        let mut identities = CanonicalIdentities::default();
        for (content, core, log_name) in games {
            let (mut game, mut details) = self.game(&content, core.as_ref(), &thumbnails);
            let path = &*content.item.path;
            let (file, member) = roms::split_archive(path);
            // A shortcut may pass the whole archive, if it holds one game.
            let archive = (member.is_some() && file_counts[file] == 1).then_some(file);
            details.aliases =
                [path].into_iter().chain(archive).map(|path| identities.of(path)).collect();
            details.aliases.retain(|alias| Some(alias) != game.identity.as_ref());

            let is_shared = log_counts[&log_name] > 1;
            let core_names = core.as_ref().map_or(&[][..], |core| &core.names);
            let usage = logs.usage(&log_name, is_shared, core_names, scanner);
            game.playtime_minutes = usage.minutes;
            game.last_played = usage.last_played;
            details.playtime_counter = usage.minutes.map(|minutes| minutes.to_string());
            let needs_core = is_shared || log_name != content.item.stem();
            details.newly_counted_minutes =
                Some(if needs_core { usage.minutes.unwrap_or(0) } else { 0 });
            scanner.add_from(root, game, details);
        }
    }

    /// Adds the folders of the games' files, cores and covers to the revision. That is cheaper than
    /// adding each file, and a folder changes whenever it gains or loses one.
    fn track_folders<'c>(
        &self,
        contents: impl Iterator<Item = &'c Content>,
        thumbnails: &Path,
        scanner: &mut Scanner,
    ) {
        let mut paths = BTreeSet::new();
        let mut systems = BTreeSet::new();
        let mut cores = BTreeSet::new();
        for content in contents {
            let file = Path::new(roms::split_archive(&content.item.path).0);
            // A link's target can vanish without a change to the link's folder.
            paths.extend(
                file.parent()
                    .into_iter()
                    .chain(file.is_symlink().then_some(file))
                    .map(Path::as_os_str),
            );
            systems.extend(content.system());
            cores.extend(content.assigned_core().map(|core| &core.path));
        }
        let cores = cores.into_iter().map(|core| self.settings.resolve(core));
        let covers = systems.into_iter().map(|system| thumbnails::folder(thumbnails, system));
        for path in paths.into_iter().map(PathBuf::from).chain(cores).chain(covers) {
            for place in self.settings.machine.host_paths(self.settings.root, &path) {
                scanner.exists(&place);
            }
        }
    }

    fn game(
        &self,
        content: &Content,
        core: Option<&ChosenCore>,
        thumbnails: &Path,
    ) -> (SourceGame, GameDetails) {
        let item = &content.item;
        let stem = item.stem();
        let title = item.label.as_deref().unwrap_or(&stem);
        let cover =
            content.system().and_then(|system| thumbnails::find(thumbnails, system, &stem, title));
        let mut details = availability::details_with_reason(self.unavailable_reason(item, core));
        details.note = details.note.take().or_else(|| core?.note.clone());
        details.collections.clone_from(&content.playlists);
        details.favourite = content.favourite;
        if cover.is_none() {
            details.cover_url = content.system().map(|system| thumbnails::url(system, title));
        }
        let launch = core.map(|core| {
            let mut command = self.runner.command.clone();
            command.extend(["-L".into(), core.path.to_string_lossy().into()]);
            match &item.subsystem {
                Some((name, files)) if !files.is_empty() => {
                    command.extend(["--subsystem".into(), name.clone()]);
                    command.extend_from_slice(files);
                }
                _ => command.push(item.path.clone()),
            }
            Launch::Launcher { command }
        });
        let copy = if self.runner.is_steam { "steam/" } else { "" };
        let game = SourceGame {
            id: links::scoped_id(
                self.settings.root,
                format_args!("{copy}{}", content.listed_path.display()),
            ),
            identity: Some(roms::identity(&item.path)),
            title: title.into(),
            installed: true,
            cover,
            launch,
            origin: Some(content.origin.clone()),
            ..Default::default()
        };
        (game, details)
    }

    fn unavailable_reason(&self, item: &Item, core: Option<&ChosenCore>) -> Option<String> {
        let file = Path::new(roms::split_archive(&item.path).0);
        self.runner.unavailable_reason.clone().or_else(|| self.settings.check_path(file)).or_else(
            || match core {
                Some(core) if core.is_installed => None,
                Some(core) => self.settings.check_path(&core.path),
                None => Some(NO_CORE.into()),
            },
        )
    }
}
