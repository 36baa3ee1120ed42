//! The games in the Linux application menu.

mod entry;

use super::report::{Report, file_name, first_file};
use super::{links, needs, not_games};
use crate::platform::Machine;
use entry::Entry;
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use tab_contracts::{GameDetails, Launch, SourceGame};

/// The specification's categories of game.
const GENRES: [(&str, &str); 12] = [
    ("ActionGame", "Action"),
    ("AdventureGame", "Adventure"),
    ("ArcadeGame", "Arcade"),
    ("BlocksGame", "Puzzle"),
    ("BoardGame", "Board"),
    ("CardGame", "Card"),
    ("KidsGame", "Kids"),
    ("LogicGame", "Puzzle"),
    ("RolePlaying", "RPG"),
    ("Simulation", "Simulation"),
    ("SportsGame", "Sports"),
    ("StrategyGame", "Strategy"),
];
/// Each with what makes it run the rest of the line.
const TERMINALS: [&[&str]; 6] = [
    &["xdg-terminal-exec"],
    &["x-terminal-emulator", "-e"],
    &["gnome-terminal", "--"],
    &["konsole", "-e"],
    &["xfce4-terminal", "-x"],
    &["xterm", "-e"],
];
const NOT_GAMES: [&str; 6] =
    ["Emulator", "Development", "Utility", "PackageManager", "Settings", "GameTool"];
const LAUNCHER_IDS: [&str; 7] = [
    "steam",
    "com.valvesoftware.Steam",
    "heroic",
    "com.heroicgameslauncher.hgl",
    "net.lutris.Lutris",
    "itch",
    "io.itch.itch",
];
/// Also ends a loop of links.
const MAX_DEPTH: usize = 6;

pub fn scan(machine: &Machine, extra: &[PathBuf], report: &mut Report) {
    let mut walk = Walk { machine, seen: HashSet::new() };
    let mut walked = HashSet::new();
    for menu in machine.desktop_data().iter().map(|data| data.join("applications")) {
        report.mark_searched(&menu);
        if let Some(menu) = report.real_path(&menu).filter(|menu| walked.insert(menu.clone())) {
            walk.folder(&menu, "", MAX_DEPTH, report);
        }
    }
    for folder in extra.iter().filter(|folder| folder.is_dir()) {
        walk.folder(folder, "", 0, report);
    }
}

struct Walk<'a> {
    machine: &'a Machine,
    /// The first file with an id hides the later ones.
    seen: HashSet<String>,
}

impl Walk<'_> {
    fn folder(&mut self, folder: &Path, prefix: &str, depth: usize, report: &mut Report) {
        let Some(paths) = report.list(folder) else {
            return;
        };
        for path in paths {
            let name = format!("{prefix}{}", file_name(&path));
            match name.strip_suffix(".desktop") {
                Some(id) if self.seen.insert(id.into()) => {
                    match report.text(&path).map(|text| self.game(id, &path, &text)) {
                        Some(Ok(Some((game, details)))) => report.add(game, details),
                        Some(Err(cause)) => report.damaged(&path, cause),
                        _ => {}
                    }
                }
                None if depth > 0 && path.is_dir() => {
                    self.folder(&path, &format!("{name}-"), depth - 1, report)
                }
                _ => {}
            }
        }
        report.mark_read(folder);
    }

    fn game(
        &self,
        id: &str,
        path: &Path,
        text: &str,
    ) -> Result<Option<(SourceGame, GameDetails)>, &'static str> {
        // Faults in other applications' entries are not the library's business.
        if !text.contains("Game") && text.contains("[Desktop Entry]") {
            return Ok(None);
        }
        let entry = Entry::parse(text).ok_or("it has no [Desktop Entry] group")?;
        let categories = entry.list("Categories").unwrap_or_default();
        let has = |category: &str| categories.iter().any(|name| name == category);
        if !has("Game")
            || NOT_GAMES.into_iter().any(has)
            || LAUNCHER_IDS.contains(&id)
            || !self.is_shown(&entry)
        {
            return Ok(None);
        }
        let title = entry.localised("Name", &self.machine.languages).ok_or("it has no Name")?;
        let mut command = match entry.command(&title, path) {
            Err(_) if entry.flag("DBusActivatable") => {
                ["gapplication", "launch", id].map(String::from).into()
            }
            command => command?,
        };
        let copy_of = links::started_by(&shell_words::join(&command));
        if not_games::is_tool_or_launcher(&title, copy_of.as_deref()) {
            return Ok(None);
        }
        let through_launcher = copy_of.as_deref().is_some_and(links::keeps_time);
        let folder = entry.text("Path").filter(|_| !through_launcher).map(PathBuf::from);
        let mut obstacle = needs::command(self.machine, &command, folder.as_deref());
        if entry.flag("Terminal") && !through_launcher {
            match TERMINALS.iter().find(|words| self.machine.find_program(words[0]).is_some()) {
                Some(words) => {
                    command = words.iter().map(|&word| word.into()).chain(command).collect()
                }
                None => {
                    obstacle = Some(
                        "It runs in a terminal, and none was found. Install xterm, then scan."
                            .into(),
                    )
                }
            }
        }
        let mut details = needs::details_with(obstacle);
        details.needs_original = copy_of.as_deref().is_some_and(links::is_fully_listed);
        let genres = GENRES.into_iter().filter(|(category, _)| has(category));
        details.genres = genres.map(|(_, genre)| genre.into()).collect();
        let game = SourceGame {
            id: id.into(),
            title,
            identity: Some(format!("desktop:{id}")),
            installed: true,
            cover: entry.text("Icon").and_then(|icon| self.icon(&icon)),
            launch: Some(if through_launcher {
                Launch::Launcher { command }
            } else {
                Launch::Program { command, folder }
            }),
            copy_of,
            origin: Some(path.into()),
            ..Default::default()
        };
        Ok(Some((game, details)))
    }

    fn is_shown(&self, entry: &Entry<'_>) -> bool {
        entry.text("Type").is_none_or(|kind| kind == "Application")
            && !entry.flag("NoDisplay")
            && !entry.flag("Hidden")
            && entry.is_shown_in(&self.machine.desktops)
            && entry.text("TryExec").is_none_or(|name| self.machine.find_program(&name).is_some())
    }

    fn icon(&self, name: &str) -> Option<PathBuf> {
        if Path::new(name).is_absolute() {
            return first_file([name.into()]);
        }
        let name = name.strip_suffix(".png").unwrap_or(name);
        let sizes = [256, 512, 192, 128, 96, 64, 48]
            .map(|size| format!("icons/hicolor/{size}x{size}/apps"));
        let data = self.machine.desktop_data();
        let folders = sizes.iter().map(String::as_str).chain(["pixmaps"]);
        first_file(folders.flat_map(|folder| {
            data.iter().map(move |data| data.join(folder).join(format!("{name}.png")))
        }))
    }
}
