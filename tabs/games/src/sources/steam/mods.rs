//! Reads the mods that Steam lists as games: Source mods in `sourcemods`, and the GoldSrc mods in
//! Half-Life's folder.

use super::Installation;
use super::libraries::SteamApp;
use crate::platform::Machine;
use crate::sources::scanner::{Scanner, file_name};
use crate::sources::{availability, links};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use tab_contracts::SourceGame;

const HALF_LIFE: u32 = 70;
/// The folders in Half-Life's that belong to games which have their own manifests.
const VALVE_GAMES: [&str; 10] =
    ["bshift", "cstrike", "czero", "czeror", "dmc", "dod", "gearbox", "ricochet", "tfc", "valve"];

pub fn read(
    machine: &Machine,
    installation: &Installation<'_>,
    installs: &[SteamApp],
    scanner: &mut Scanner,
) {
    let usual = installation.root.path.join("steamapps").join("sourcemods");
    let chosen = machine.registry.text(r"HKCU\Software\Valve\Steam", "SourceModInstallPath");
    let folders = chosen.map(PathBuf::from).into_iter().chain([usual]);
    let source = folders.filter_map(|folder| scanner.find_ignoring_case(&folder)).next();
    let half_life = installs.iter().find(|app| app.appid == HALF_LIFE);
    let gold_source = half_life.and_then(|app| app.folder.clone());
    for (parent, file, base) in
        [(source, "gameinfo.txt", None), (gold_source, "liblist.gam", Some(HALF_LIFE))]
    {
        let Some(parent) = parent else {
            continue;
        };
        for folder in scanner.list(&parent).unwrap_or_default() {
            let name = file_name(&folder).to_lowercase();
            let is_valves =
                base.is_some() && VALVE_GAMES.contains(&name.split('_').next().unwrap_or_default());
            if is_valves || !folder.is_dir() {
                continue;
            }
            if let Some(origin) = scanner.find_ignoring_case(&folder.join(file)) {
                add(installation, installs, origin, base, scanner);
            }
        }
        scanner.mark_read(&parent);
    }
}

/// Adds the mod that the file `origin` describes. `base` is its game, if the file does not name one.
fn add(
    installation: &Installation<'_>,
    installs: &[SteamApp],
    origin: PathBuf,
    base: Option<u32>,
    scanner: &mut Scanner,
) {
    let Some(text) = scanner.read_text(&origin) else {
        return;
    };
    let info = parse(&text);
    let Some(base) = base.or_else(|| info.get("steamappid")?.trim().parse().ok()) else {
        return scanner.warn_damaged(&origin, "it has no SteamAppId");
    };
    let folder = origin.parent().unwrap_or(&origin);
    let mod_id = mod_id(folder);
    let game_id = u64::from(mod_id) << 32 | 1 << 24 | u64::from(base & 0xff_ffff);
    let has_base = installs.iter().any(|app| app.appid == base && app.installed);
    let mut details =
        availability::details_with_reason((!has_base).then(|| {
            format!("This mod needs the Steam app {base}. Install it in Steam, then scan.")
        }));
    details.developers.extend(info.get("developer").map(|&name| name.into()));
    let mut game = SourceGame {
        id: links::scoped_id(installation.root, game_id),
        title: info.get("game").map_or_else(|| file_name(folder).into(), |&title| title.into()),
        label: Some("Steam mod".into()),
        identity: Some(format!("steam-mod:{game_id}")),
        installed: true,
        folder: Some(folder.into()),
        launch: Some(links::open_in(installation.root, format!("steam://rungameid/{game_id}"))),
        origin: Some(origin.clone()),
        ..Default::default()
    };
    installation.add_user_data(mod_id, &mut game, &mut details, scanner);
    scanner.add_from(installation.root, game, details);
}

/// Steam derives a mod's id from its folder's name, without any extension.
fn mod_id(folder: &Path) -> u32 {
    crc32fast::hash(folder.file_stem().unwrap_or_default().as_encoded_bytes()) | 1 << 31
}

/// The first value of each key, by lower-case key. These files are written by hand and are often
/// not valid VDF. Search paths are skipped, because they use the key `game` too.
fn parse(text: &str) -> HashMap<String, &str> {
    let mut values = HashMap::new();
    let mut blocks = Vec::new();
    let mut key = None::<String>;
    for token in text.split(['\n', '\r']).flat_map(tokens) {
        match (token, key.take()) {
            ("{", name) => blocks.push(name.unwrap_or_default()),
            ("}", _) => drop(blocks.pop()),
            (name, None) => key = Some(name.to_lowercase()),
            (value, Some(key)) => {
                if blocks.last().is_none_or(|block| block != "searchpaths")
                    && !value.trim().is_empty()
                {
                    values.entry(key).or_insert(value);
                }
            }
        }
    }
    values
}

/// The words, quoted strings and braces of a line, without its comment or a condition such as
/// `[$WIN32]`.
fn tokens(mut line: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        line = line.trim_start();
        if line.is_empty() || line.starts_with("//") || line.starts_with('[') {
            return None;
        }
        let token;
        (token, line) = if let Some(quoted) = line.strip_prefix('"') {
            quoted.split_once('"').unwrap_or((quoted, ""))
        } else if line.starts_with(['{', '}']) {
            line.split_at(1)
        } else {
            let end = line.find(|c: char| c.is_whitespace() || "{}\"".contains(c));
            line.split_at(end.into_iter().chain(line.find("//")).min().unwrap_or(line.len()))
        };
        Some(token)
    })
}
