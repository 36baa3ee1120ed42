//! Reads the games that GOG Galaxy or GOG's offline installers have installed. They run without a
//! launcher. `galaxy` adds the other owned games.

use super::galaxy;
use super::installed_game::{InstalledGame, normalise_path};
use crate::platform::{Machine, UNINSTALL, windows_arguments};
use crate::sources::json::{field, items, text, text_or_number};
use crate::sources::scanner::{Scanner, file_name};
use serde_json::Value;
use std::path::Path;
use tab_contracts::Launch;

const GAMES: &str = r"HKLM\SOFTWARE\GOG.com\Games";

pub fn scan(machine: &Machine, known: Option<&str>, scanner: &mut Scanner) {
    let registry = &machine.registry;
    let mut ids = registry.children(GAMES);
    let uninstallers = registry.children(UNINSTALL);
    let numbered = uninstallers.iter().filter_map(|name| name.strip_suffix("_is1"));
    let is_gogs = |id: &&str| {
        id.bytes().all(|byte| byte.is_ascii_digit())
            && registry.text(&uninstall_key(id), "Publisher").is_some_and(|name| name == "GOG.com")
    };
    ids.extend(numbered.filter(is_gogs).map(String::from));
    let installs = ids.into_iter().filter_map(|id| install(machine, id, scanner)?.checked());
    let mut games: galaxy::Games = installs.map(|found| (found.0.id.clone(), found)).collect();
    if scanner.is_unchanged(known, serde_json::to_string(&games).ok()) {
        return;
    }
    galaxy::read(machine, &mut games, scanner);
    for (game, details) in games.into_values() {
        scanner.add(game, details);
    }
    scanner.mark_searched(GAMES.as_ref());
    scanner.mark_read(GAMES.as_ref());
}

fn uninstall_key(id: &str) -> String {
    format!(r"{UNINSTALL}\{id}_is1")
}

/// Reads one game from the registry and its `.info` file. Returns `None` for an add-on.
fn install(machine: &Machine, id: String, scanner: &mut Scanner) -> Option<InstalledGame> {
    let own = |name| machine.registry.text(&format!(r"{GAMES}\{id}"), name);
    let uninstall = |name| machine.registry.text(&uninstall_key(&id), name);
    let folder = normalise_path(&own("path").or_else(|| uninstall("InstallLocation"))?);
    let info = scanner.read_json(&folder.join(format!("goggame-{id}.info"))).unwrap_or_default();
    let task = items(field(&info, "playTasks")).find(|task| *field(task, "isPrimary") == true);
    let is_part_of_another = text_or_number(&info, "rootGameId").is_some_and(|root| root != id);
    if own("dependsOn").is_some() || is_part_of_another || task.is_none() && !info.is_null() {
        return None;
    }
    let by_registry = || {
        Some(program(
            &folder,
            &own("exe")?,
            own("launchParam").as_deref(),
            own("workingDir").as_deref(),
        ))
    };
    let launch = task
        .and_then(|task| play_task(&folder, task))
        .or_else(by_registry)
        .or_else(|| through_galaxy(machine, &id, &folder));
    let title = text(&info, "name")
        .map(String::from)
        .or_else(|| own("gameName"))
        .or_else(|| uninstall("DisplayName"));
    let title = title.unwrap_or_else(|| file_name(&folder).into());
    Some(InstalledGame { store: "gog", id, title, folder, launch, origin: GAMES.into() })
}

fn play_task(folder: &Path, task: &Value) -> Option<Launch> {
    match text(task, "type") {
        Some("URLTask") => Some(Launch::Url { url: text(task, "link")?.into() }),
        _ => Some(program(
            folder,
            text(task, "path")?,
            text(task, "arguments"),
            text(task, "workingDir"),
        )),
    }
}

/// Paths may be relative to the game's `folder`.
fn program(folder: &Path, path: &str, arguments: Option<&str>, working: Option<&str>) -> Launch {
    let program = folder.join(normalise_path(path)).to_string_lossy().into();
    Launch::Program {
        command: [vec![program], windows_arguments(arguments.unwrap_or_default())].concat(),
        folder: working.map(|working| folder.join(normalise_path(working))),
    }
}

fn through_galaxy(machine: &Machine, id: &str, folder: &Path) -> Option<Launch> {
    let client = machine.registry.text(r"HKLM\SOFTWARE\GOG.com\GalaxyClient\paths", "client")?;
    let command = vec![
        normalise_path(&client).join("GalaxyClient.exe").to_string_lossy().into(),
        "/launchViaAutostart".into(),
        format!("/gameId={id}"),
        "/command=runGame".into(),
        format!("/path={}", folder.display()),
    ];
    Some(Launch::Launcher { command })
}
