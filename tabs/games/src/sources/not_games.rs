//! Recognises tools and launchers by title or id, for items whose type no file records.
//!
//! Whole titles are compared, so that a game whose title only starts like a tool's is kept.

use tab_contracts::title_key;

const STEAM_TOOL_IDS: [u32; 11] = [
    221410, 228980, 250820, 1070560, 1161040, 1391110, 1493710, 1628350, 1826330, 2180100, 2230260,
];

/// Launchers' titles and the names of their programs, in lower case and without gaps.
const LAUNCHERS: &[&str] = &[
    "amazongames",
    "amazongamesapp",
    "amazongamesui",
    "battlenet",
    "blizzardbattlenet",
    "bottles",
    "cartridges",
    "eaapp",
    "eadesktop",
    "ealauncher",
    "epicgames",
    "epicgamesstore",
    "epicinstaller",
    "galaxyclient",
    "goggalaxy",
    "heroic",
    "heroicgames",
    "itch",
    "itchio",
    "lutris",
    "minigalaxy",
    "origin",
    "playnite",
    "playnitedesktopapp",
    "playonlinux",
    "prismlauncher",
    "protonplus",
    "protontricks",
    "protonupqt",
    "retroarch",
    "rockstargames",
    "steam",
    "steamlink",
    "steamnative",
    "steamruntime",
    "tabshell",
    "ubisoftconnect",
    "ubisoftgamelauncher",
    "upc",
    "uplay",
    "winetricks",
];

pub fn is_steam_tool(appid: u32, title: &str) -> bool {
    STEAM_TOOL_IDS.contains(&appid) || is_runtime(&title_key(title))
}

/// Classifies an entry that a user or a package made, which may start anything.
pub fn is_tool_or_launcher(title: &str, copy_of: Option<&str>) -> bool {
    let key = title_key(title);
    match copy_of.and_then(|identity| identity.strip_prefix("steam:")?.parse().ok()) {
        Some(appid) => is_steam_tool(appid, title),
        None => is_runtime(&key) || is_launcher(&key),
    }
}

/// Bottles and Steam name an entry after its file, such as `EpicGamesLauncher.exe`.
fn is_launcher(key: &str) -> bool {
    let name = key.trim_end_matches(" exe").replace(' ', "");
    let mut names =
        ["", "launcher", "setup", "installer"].iter().filter_map(|end| name.strip_suffix(end));
    names.any(|name| LAUNCHERS.contains(&name))
}

fn is_runtime(key: &str) -> bool {
    let is_version = |word: &str| {
        const NAMES: [&str; 12] = [
            "beta",
            "experimental",
            "hotfix",
            "next",
            "arm64",
            "scout",
            "soldier",
            "sniper",
            "medic",
            "runtime",
            "easyanticheat",
            "battleye",
        ];
        word.bytes().all(|byte| byte.is_ascii_digit()) || NAMES.contains(&word)
    };
    let versioned =
        |family| key.strip_prefix(family).is_some_and(|rest: &str| rest.split(' ').all(is_version));
    versioned("proton ")
        || versioned("steam linux runtime ")
        || matches!(
            key,
            "steam linux runtime"
                | "steamvr"
                | "steamworks common redistributables"
                | "galaxy common redistributables"
        )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_title_that_starts_like_a_tools_is_still_a_game() {
        for tool in [
            "Proton 9.0 (Beta)",
            "Proton - Experimental",
            "Steam Linux Runtime 3.0 (sniper)",
            "Battle.net",
            "Battle.net-Setup",
            "EpicGamesLauncher.exe",
            "Rockstar Games Launcher",
        ] {
            assert!(is_tool_or_launcher(tool, None), "{tool}");
        }
        for game in [
            "Proton Pulse",
            "Protonwar",
            "SteamWorld Dig",
            "Steam Marines 2",
            "Origin Story",
            "Heroic Dungeon",
        ] {
            assert!(!is_tool_or_launcher(game, None), "{game}");
        }
    }
}
