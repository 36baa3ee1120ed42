//! The games in the Linux application menu.

use super::report::{Report, file_name, first_file};
use super::{links, not_games};
use crate::platform::{Machine, Root};
use freedesktop_desktop_entry::DesktopEntry;
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use tab_contracts::{Launch, SourceGame};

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
    let menus =
        machine.desktop_data().iter().map(|data| Root::native(data.join("applications"))).collect();
    let mut walk = Walk { machine, seen: HashSet::new() };
    for root in report.find_roots(menus, &[], |_| false) {
        walk.folder(&root.path, "", MAX_DEPTH, report);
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
                        Some(Ok(Some(game))) => report.add(game),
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

    fn game(&self, id: &str, path: &Path, text: &str) -> Result<Option<SourceGame>, String> {
        // Faults in other applications' entries are not the library's business.
        if !text.contains("Game") && text.contains("[Desktop Entry]") {
            return Ok(None);
        }
        let languages = &self.machine.languages;
        let entry = DesktopEntry::from_str(format!("{id}.desktop"), text, Some(languages))
            .map_err(|error| error.to_string())?;
        entry.groups.desktop_entry().ok_or("it has no [Desktop Entry] group")?;
        let categories = entry.categories().unwrap_or_default();
        let is_game =
            categories.contains(&"Game") && !categories.iter().any(|name| NOT_GAMES.contains(name));
        let is_shown = !entry.no_display()
            && !entry.hidden()
            && entry.try_exec().is_none_or(|name| self.has_program(name));
        if !is_game
            || !is_shown
            || LAUNCHER_IDS.contains(&id)
            || entry.type_().is_some_and(|kind| kind != "Application")
        {
            return Ok(None);
        }
        let title =
            entry.name(languages).filter(|name| !name.trim().is_empty()).ok_or("it has no Name")?;
        let command = entry.parse_exec().map_err(|error| format!("Exec: {error}"))?;
        let command: Vec<_> = command.iter().map(|word| word.replace("%%", "%")).collect();
        let copy_of = links::started_by(&command.join(" "));
        if not_games::is_tool_or_launcher(&title, copy_of.as_deref()) {
            return Ok(None);
        }
        Ok(Some(SourceGame {
            id: id.into(),
            title: title.into(),
            identity: Some(format!("desktop:{id}")),
            installed: true,
            cover: entry.icon().and_then(|icon| self.icon(icon)),
            launch: Some(match copy_of {
                Some(_) => Launch::Launcher { command },
                None => Launch::Program {
                    command,
                    folder: entry.path().filter(|path| !path.is_empty()).map(PathBuf::from),
                },
            }),
            copy_of,
            origin: Some(path.into()),
            ..Default::default()
        }))
    }

    fn has_program(&self, name: &str) -> bool {
        let path = Path::new(name);
        path.is_absolute() && path.is_file()
            || self.machine.program_folders.iter().any(|folder| folder.join(name).is_file())
    }

    fn icon(&self, name: &str) -> Option<PathBuf> {
        if Path::new(name).is_absolute() {
            return first_file([name.into()]);
        }
        let sizes = [256, 512, 192, 128, 96, 64, 48]
            .map(|size| format!("icons/hicolor/{size}x{size}/apps"));
        let data = self.machine.desktop_data();
        let folders = sizes.iter().map(String::as_str).chain(["pixmaps"]);
        first_file(folders.flat_map(|folder| {
            data.iter().map(move |data| data.join(folder).join(format!("{name}.png")))
        }))
    }
}
