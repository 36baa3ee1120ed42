//! Reads the games in RetroArch's playlists. Each playlist is also a collection. `settings` and
//! `playlist` parse the files, `contents` joins the playlists, `cores` finds a core, `logs` reads
//! the play time, and `thumbnails` finds the covers.

mod contents;
mod cores;
mod logs;
mod playlist;
mod settings;
mod thumbnails;

use super::roms::{self, CanonicalIdentities};
use super::scanner::{Scanner, file_name};
use super::{availability, links, steam};
use crate::platform::{Launcher, LauncherRoot, Machine, System};
use contents::Content;
use cores::Cores;
use logs::Logs;
use playlist::Item;
use settings::Settings;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use tab_contracts::{GameDetails, Launch, SourceGame};

const STEAM_APP: u32 = 1118310;
const NO_CORE: &str = "No installed core runs it. Install one in RetroArch, or give its playlist a default core, then scan.";

pub fn is_data_folder(folder: &Path) -> bool {
    folder.join(settings::FILE).is_file()
}

pub fn scan(machine: &Machine, extra: &[PathBuf], scanner: &mut Scanner) {
    let mut in_steam = steam::app_folders(machine, extra, STEAM_APP, "RetroArch");
    let mut folders = extra.to_vec();
    // Steam's RetroArch is a portable one. Only on Windows does it run without Steam's libraries.
    if machine.system == System::Windows {
        folders.extend(in_steam.drain(..).map(|(_, folder)| folder));
    }
    for root in scanner.find_roots(machine, Launcher::RetroArch, &folders, is_data_folder) {
        if !in_steam.iter().any(|(_, folder)| *folder == root.path) {
            Installation::new(machine, &root, &root, scanner).read(scanner);
        }
    }
    for (steam, path) in in_steam {
        scanner.mark_searched(&path);
        let root = LauncherRoot { launcher: Launcher::RetroArch, path, ..steam };
        Installation::new(machine, &root, &steam, scanner).read(scanner);
    }
}

/// The core that a game starts with.
struct ChosenCore {
    path: PathBuf,
    /// Whether it is among the installed cores, rather than only named by the playlist.
    is_installed: bool,
    /// Everything that the core is called, for recognising its logs.
    names: Vec<String>,
    note: Option<String>,
}

struct Installation<'a> {
    settings: Settings<'a>,
    cores: Cores,
    /// The first words of the command that runs it.
    command: Vec<String>,
    /// Why that command cannot run.
    launcher_missing: Option<String>,
    is_in_steam: bool,
}

impl<'a> Installation<'a> {
    /// `runner` is the launcher whose program is run: RetroArch itself, or Steam.
    fn new(
        machine: &'a Machine,
        root: &'a LauncherRoot,
        runner: &LauncherRoot,
        scanner: &mut Scanner,
    ) -> Self {
        let settings = Settings::read(machine, root, scanner);
        let mut command = machine.launcher_command(runner);
        let launcher_missing = availability::check_launcher(machine, runner, &command);
        let is_in_steam = runner.launcher == Launcher::Steam;
        if is_in_steam {
            command.extend(["-applaunch".into(), STEAM_APP.to_string()]);
        }
        Self {
            cores: Cores::read(&settings, scanner),
            settings,
            command,
            launcher_missing,
            is_in_steam,
        }
    }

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
            let core = self.choose_core(&content);
            let log_name = content.log_name(core.as_ref().map_or(&[], |core| &core.names));
            *log_counts.entry(log_name.clone()).or_default() += 1;
            *file_counts.entry(roms::split_archive(&content.item.path).0.into()).or_default() += 1;
            games.push((content, core, log_name));
        }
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
            let mut command = self.command.clone();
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
        let copy = if self.is_in_steam { "steam/" } else { "" };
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

    /// Follows RetroArch's order: the game's own core, its playlist's, then one that can run it.
    fn choose_core(&self, content: &Content) -> Option<ChosenCore> {
        let assigned = content.item.core.as_ref().or(content.default_core.as_ref());
        let installed = assigned.and_then(|choice| self.cores.find(&choice.path));
        let listed = assigned.map(|choice| {
            // A bare name is kept as it is, for RetroArch to look up.
            let is_bare = !choice.path.contains(['/', '\\']);
            if is_bare { choice.path.clone().into() } else { self.settings.resolve(&choice.path) }
        });
        // A playlist's default that is not installed does not stop RetroArch from offering others.
        let is_fixed = content.item.core.is_some()
            || installed.is_some()
            || listed.as_deref().is_some_and(|path| self.check_path(path).is_none());
        let offered = if is_fixed {
            Vec::new()
        } else {
            self.cores.offered_for(&content.item.path, content.system())
        };
        let core = installed.or(offered.first().copied());
        let path = core.map(|core| core.path.clone()).or(listed)?;
        let names = [
            assigned.and_then(|choice| choice.name.clone()),
            core.and_then(|core| core.name.clone()),
        ];
        let note = match offered[..] {
            [first, _, ..] => Some(format!(
                "Several cores run it, and Play uses {}. To use another, assign it in RetroArch.",
                first.display_name
            )),
            _ => None,
        };
        let names = names.into_iter().flatten().chain([file_name(&path).into()]).collect();
        Some(ChosenCore { path, is_installed: core.is_some(), names, note })
    }

    fn unavailable_reason(&self, item: &Item, core: Option<&ChosenCore>) -> Option<String> {
        let file = Path::new(roms::split_archive(&item.path).0);
        self.launcher_missing.clone().or_else(|| self.check_path(file)).or_else(|| match core {
            Some(core) if core.is_installed => None,
            Some(core) => self.check_path(&core.path),
            None => Some(NO_CORE.into()),
        })
    }

    fn check_path(&self, path: &Path) -> Option<String> {
        availability::check_path(self.settings.machine, self.settings.root, path)
    }
}
