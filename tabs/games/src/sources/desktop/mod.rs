//! Reads the games in the Linux application menu. `desktop_entry` parses each file.

mod desktop_entry;

use super::scanner::{Scanner, file_name, first_file};
use super::{Target, availability, not_games};
use crate::platform::Machine;
use desktop_entry::DesktopEntry;
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use tab_contracts::{GameDetails, Launch, SourceGame};

/// The specification's game categories, each with the genre that is shown for it.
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
/// Terminal emulators, each with the option that makes it run the rest of the command line.
const TERMINALS: [&[&str]; 6] = [
    &["xdg-terminal-exec"],
    &["x-terminal-emulator", "-e"],
    &["gnome-terminal", "--"],
    &["konsole", "-e"],
    &["xfce4-terminal", "-x"],
    &["xterm", "-e"],
];
const NO_TERMINAL: &str = "It runs in a terminal, and none was found. Install xterm, then scan.";
/// An entry in any of these categories is not a game, even if it is also in `Game`.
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
/// The deepest subfolder to read. The limit also ends a loop of symbolic links.
const MAX_DEPTH: usize = 6;

pub fn scan(machine: &Machine, extra: &[PathBuf], scanner: &mut Scanner) {
    let mut walk = MenuWalker { machine, seen: HashSet::new() };
    let mut walked = HashSet::new();
    for menu in machine.desktop_data().iter().map(|data| data.join("applications")) {
        scanner.mark_searched(&menu);
        if let Some(menu) = scanner.real_path(&menu)
            && walked.insert(menu.clone())
        {
            walk.folder(&menu, "", MAX_DEPTH, scanner);
        }
    }
    for folder in extra.iter().filter(|folder| folder.is_dir()) {
        walk.folder(folder, "", 0, scanner);
    }
}

struct MenuWalker<'a> {
    machine: &'a Machine,
    /// The desktop file ids seen so far. The first file with an id hides later files with that id.
    seen: HashSet<String>,
}

impl MenuWalker<'_> {
    fn folder(&mut self, folder: &Path, prefix: &str, depth: usize, scanner: &mut Scanner) {
        let Some(paths) = scanner.list(folder) else {
            return;
        };
        for path in paths {
            let name = format!("{prefix}{}", file_name(&path));
            match name.strip_suffix(".desktop") {
                Some(id) if self.seen.insert(id.into()) => {
                    match scanner.read_text(&path).map(|text| self.game(id, &path, &text)) {
                        Some(Ok(Some((game, details)))) => scanner.add(game, details),
                        Some(Err(cause)) => scanner.warn_damaged(&path, cause),
                        _ => {}
                    }
                }
                None if depth > 0 && path.is_dir() => {
                    self.folder(&path, &format!("{name}-"), depth - 1, scanner)
                }
                _ => {}
            }
        }
        scanner.mark_read(folder);
    }

    fn game(
        &self,
        id: &str,
        path: &Path,
        text: &str,
    ) -> Result<Option<(SourceGame, GameDetails)>, &'static str> {
        // Skip entries that cannot be games before parsing them, so that their errors cause no
        // warnings.
        if !text.contains("Game") && text.contains("[Desktop Entry]") {
            return Ok(None);
        }
        let entry = DesktopEntry::parse(text).ok_or("it has no [Desktop Entry] group")?;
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
        let target = Target::of(&shell_words::join(&command));
        if not_games::is_tool_or_launcher(&title, target.copy_of.as_deref()) {
            return Ok(None);
        }
        let through_launcher = target.is_handed_over;
        let folder = if through_launcher { None } else { entry.text("Path").map(PathBuf::from) };
        let mut unavailable_reason =
            availability::check_command(self.machine, &command, folder.as_deref());
        if entry.flag("Terminal") && !through_launcher {
            match self.find_terminal() {
                Some(terminal) => command = [terminal, command].concat(),
                None => unavailable_reason = Some(NO_TERMINAL.into()),
            }
        }
        let mut details = availability::details_with_reason(unavailable_reason);
        target.describe(&mut details);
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
            copy_of: target.copy_of,
            origin: Some(path.into()),
            ..Default::default()
        };
        Ok(Some((game, details)))
    }

    /// The first words of a command that runs a program in an installed terminal.
    fn find_terminal(&self) -> Option<Vec<String>> {
        let words = TERMINALS.iter().find(|words| self.machine.find_program(words[0]).is_some())?;
        Some(words.iter().map(|&word| word.into()).collect())
    }

    fn is_shown(&self, entry: &DesktopEntry<'_>) -> bool {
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
        let name = name.strip_suffix(".png").or(name.strip_suffix(".svg")).unwrap_or(name);
        let sizes =
            ["256x256", "512x512", "scalable", "192x192", "128x128", "96x96", "64x64", "48x48"]
                .map(|size| format!("icons/hicolor/{size}/apps"));
        let data = self.machine.desktop_data();
        let folders = sizes.iter().map(String::as_str).chain(["pixmaps"]);
        let folders = folders.flat_map(|folder| data.iter().map(move |data| data.join(folder)));
        first_file(
            folders.flat_map(|folder| {
                ["png", "svg"].map(|kind| folder.join(format!("{name}.{kind}")))
            }),
        )
    }
}
