//! Reads the games that Bottles runs through UMU, which have no bottle.

use super::yaml;
use crate::ini;
use crate::platform::{LauncherRoot, Machine};
use crate::sources::json::{entries, text, text_or_number};
use crate::sources::scanner::{Scanner, file_name, first_file};
use crate::sources::{availability, links, not_games};
use serde_json::Value;
use std::path::{Path, PathBuf};
use tab_contracts::{Launch, SourceGame};

const NOT_READY: &str = "Its installation is not finished. Finish it in Bottles, then scan.";

pub fn read(machine: &Machine, root: &LauncherRoot, library: &Value, scanner: &mut Scanner) {
    let games = data_folder(machine, root, scanner).join("games");
    for folder in scanner.list(&games).unwrap_or_default() {
        let origin = folder.join("game.yml");
        let settings = yaml(&origin, scanner);
        let id = file_name(&folder);
        let Some(title) = text_or_number(&settings, "name") else {
            if !settings.is_null() {
                scanner.warn_damaged(&origin, "it names no game");
            }
            continue;
        };
        if not_games::is_tool_or_launcher(&title, None) {
            continue;
        }
        let mut command = machine.launcher_command(root);
        let is_ready = text(&settings, "state") == Some("ready");
        let unavailable_reason =
            availability::check_launcher(machine, root, &command).or_else(|| {
                availability::check_path(machine, root, text(&settings, "executable")?.as_ref())
            });
        let mut details = availability::details_with_reason(unavailable_reason);
        if !is_ready {
            details.note = Some(NOT_READY.into());
        }
        details.aliases.push(links::bottles_identity(links::UMU, &title));
        command.extend(["umu", "run", "--game", &id].map(String::from));
        let entry = entries(library).find(|(_, entry)| text(entry, "source_id") == Some(&id));
        let grid = entry.and_then(|(_, entry)| text(entry, "thumbnail")?.strip_prefix("umu-grid:"));
        let game = SourceGame {
            id: links::scoped_id(root, format_args!("umu:{id}")),
            identity: Some(links::bottles_identity(links::UMU, &id)),
            title,
            installed: is_ready,
            cover: first_file(grid.map(|file| root.path.join("umu/covers").join(file))),
            launch: is_ready.then_some(Launch::Program { command, folder: None }),
            origin: Some(origin),
            ..Default::default()
        };
        scanner.add_from(root, game, details);
    }
    if games.is_dir() {
        scanner.mark_read(&games);
    }
}

/// The user may have moved the folder. Only the Flatpak keeps that setting in a readable file.
fn data_folder(machine: &Machine, root: &LauncherRoot, scanner: &mut Scanner) -> PathBuf {
    let file = root.path.join("../../config/glib-2.0/settings/keyfile");
    let settings = root.flatpak.and_then(|_| scanner.read_text(&file)).unwrap_or_default();
    let chosen = ini::value(&settings, "umu-data-path").map(|path| path.trim_matches(['\'', '"']));
    let places = chosen.into_iter().flat_map(|path| machine.host_paths(root, Path::new(path)));
    places.into_iter().find(|path| path.is_dir()).unwrap_or(root.path.join("umu"))
}
