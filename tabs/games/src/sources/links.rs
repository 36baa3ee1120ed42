//! Builds and recognises the links and commands through which launchers start games.
//!
//! An *identity* names a game in a store or launcher, such as `steam:620`. A record's `copy_of` is
//! the identity of the game that it starts.

use super::roms;
use crate::platform::LauncherRoot;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use std::borrow::Cow;
use tab_contracts::Launch;

const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');
/// Stands in for the runner in a Heroic link that has none.
pub const ANY_RUNNER: &str = "heroic";
/// Stands in for the bottle of a game that Bottles runs through UMU, which needs none.
pub const UMU: &str = "umu";

/// The link prefixes of the Windows launchers, each with its store.
const WINDOWS_LINKS: [(&str, &str); 3] = [
    ("com.epicgames.launcher://apps/", "epic"),
    ("uplay://launch/", "ubisoft"),
    ("amazon-games://play/", "amazon"),
];

pub fn escape(text: &str) -> String {
    utf8_percent_encode(text, RESERVED).to_string()
}

/// A launch that opens `url` in the installation of the launcher at `root`.
pub fn open_in(root: &LauncherRoot, url: String) -> Launch {
    match root.flatpak {
        Some(app) => {
            Launch::Launcher { command: vec!["flatpak".into(), "run".into(), app.into(), url] }
        }
        None => Launch::Url { url },
    }
}

/// A game id that differs between a launcher's Flatpak and its native installation.
pub fn scoped_id(root: &LauncherRoot, id: impl std::fmt::Display) -> String {
    match root.flatpak {
        Some(_) => format!("flatpak/{id}"),
        None => id.to_string(),
    }
}

/// The identity of a game of one of Heroic's runners.
pub fn heroic_identity(runner: &str, id: &str) -> String {
    let store = match runner {
        "legendary" => "epic",
        "nile" => "amazon",
        other => other,
    };
    format!("{store}:{id}")
}

/// The identity of the launcher's game that a link in `command` starts.
pub fn linked_game(command: &str) -> Option<String> {
    let after = |marker: &str| {
        let (_, rest) = command.split_once(marker)?;
        rest.split([' ', '"', '\'']).next()
    };
    let steam = ["steam://rungameid/", "steam://run/", "steam://launch/", " -applaunch "];
    if let Some(rest) = steam.into_iter().find_map(after) {
        return steam_identity(rest);
    }
    let lutris = |link| lutris_link_identity(link, command.contains("net.lutris.Lutris"));
    if let Some(identity) = after("lutris:").and_then(lutris) {
        return Some(identity);
    }
    if let Some(rest) = after("itch://caves/") {
        return Some(format!("itch-cave:{}", decode(rest.split('/').next()?)));
    }
    // On other systems these launchers run under Wine, where no reader lists their games.
    if cfg!(windows)
        && let Some(identity) = WINDOWS_LINKS.iter().find_map(|(link, store)| {
            let path = decode(after(link)?.split(['?', '/']).next()?);
            Some(format!("{store}:{}", path.rsplit(':').next()?))
        })
    {
        return Some(identity);
    }
    heroic_link_identity(after("heroic://launch")?)
}

/// Parses the part of a link after `lutris:`. A third segment names one of the game's launch
/// configurations.
fn lutris_link_identity(link: &str, is_flatpak: bool) -> Option<String> {
    let segments: Vec<_> = link.split('?').next()?.split('/').collect();
    let is_id = match segments[..] {
        ["rungameid", _, ..] => true,
        ["rungame", _, ..] => false,
        [game] if !game.is_empty() && !game.contains(':') => game.parse::<u64>().is_ok(),
        _ => return None,
    };
    let game = decode(segments.get(1).unwrap_or(&segments[0]));
    let copy = if is_flatpak { "flatpak/" } else { "" };
    Some(if is_id { format!("lutris:{copy}{game}") } else { format!("lutris-slug:{game}") })
}

/// Parses the rest of a Steam link, which starts with a game id.
fn steam_identity(rest: &str) -> Option<String> {
    let id: u64 = rest.split('/').next()?.parse().ok()?;
    // Bits 24 to 31 give the kind of id.
    let store = match (id >> 32, id >> 24 & 0xff) {
        (0, _) => "steam",
        (_, 1) => "steam-mod",
        _ => "steam-shortcut",
    };
    Some(format!("{store}:{id}"))
}

/// Parses the part of a link after `heroic://launch`, which is a query or a path.
fn heroic_link_identity(link: &str) -> Option<String> {
    let (runner, id) = match link.split_once('?') {
        Some(("" | "/", query)) => {
            let value = |name| query.split('&').find_map(|pair| pair.strip_prefix(name));
            (value("runner="), value("appName=")?)
        }
        _ => {
            let mut path = link.split('?').next()?.trim_matches('/').rsplit('/');
            let id = path.next()?;
            (path.next(), id)
        }
    };
    // Without a runner, Heroic tries each of them.
    Some(heroic_identity(runner.unwrap_or(ANY_RUNNER), &decode(id)))
}

/// The arguments that a command of Steam or Heroic passes on to the app that it starts. `split`
/// splits a command line into words.
pub fn app_arguments(words: &[String], split: fn(&str) -> Vec<String>) -> Vec<String> {
    for (index, word) in words.iter().enumerate() {
        let following = &words[index + 1..];
        if word == "-applaunch" {
            return following.iter().skip(1).cloned().collect();
        }
        if let Some(link) = word.strip_prefix("steam://") {
            let line = link.split_once("//").map_or("", |(_, line)| line.trim_end_matches('/'));
            return [&split(&decode(line)), following].concat();
        }
        if let Some(link) = word.strip_prefix("heroic://") {
            let values = link.split(['?', '&']).filter_map(|pair| pair.strip_prefix("arg="));
            return values.map(|value| decode(value).into()).collect();
        }
    }
    Vec::new()
}

/// The identity of the game that a command names in a launcher's options.
pub fn game_in_options(words: &[String]) -> Option<String> {
    let runs = |name: &str| {
        words
            .iter()
            .any(|word| word.trim_end_matches(".exe").rsplit(['/', '\\', '=']).next() == Some(name))
    };
    let option = |names: &[&str]| {
        words.iter().enumerate().find_map(|(index, word)| match word.split_once('=') {
            Some((name, value)) if names.contains(&name) => Some(value),
            None if names.contains(&&**word) => Some(&**words.get(index + 1)?),
            _ => None,
        })
    };
    // An AppImage or another data folder has instances that the Prism reader does not list.
    if (runs("prismlauncher") || runs("org.prismlauncher.PrismLauncher"))
        && option(&["-d", "--dir"]).is_none()
    {
        Some(format!("prism:{}", option(&["-l", "--launch"])?))
    } else if runs("bottles-cli") && runs("umu") {
        Some(bottles_identity(UMU, option(&["--game"])?))
    } else if runs("bottles-cli") {
        let program = option(&["-p", "--program", "--program-id", "-e", "--executable"])?;
        Some(bottles_identity(option(&["-b", "--bottle"])?, program))
    } else if cfg!(windows) && runs("GalaxyClient") {
        Some(format!("gog:{}", option(&["/gameId"])?))
    } else {
        let link = words.iter().find_map(|word| word.strip_prefix("bottles:run/"))?;
        let (bottle, program) = link.split_once('/')?;
        Some(bottles_identity(&decode(bottle), &decode(program)))
    }
}

/// `program` is a name, an id or a path.
pub fn bottles_identity(bottle: &str, program: &str) -> String {
    format!("bottles:{bottle}/{program}")
}

/// Whether both Tabshell and a launcher may time a play of the game with this identity.
///
/// The commands of Bottles and RetroArch run for as long as the game does. Tabshell times them,
/// because the launcher's own count may be turned off or not be read.
pub fn is_timed_twice(identity: &str) -> bool {
    identity.starts_with("bottles:") || roms::is_identity(identity)
}

/// Whether a reader lists every installed game with this kind of identity. If so, a game that the
/// reader omits is not installed.
pub fn is_fully_listed(target: &str) -> bool {
    !target.starts_with("bottles:")
        && !target.starts_with("steam-mod:")
        && !roms::is_identity(target)
}

fn decode(text: &str) -> Cow<'_, str> {
    percent_decode_str(text).decode_utf8_lossy()
}
