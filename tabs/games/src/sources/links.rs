//! Builds and recognises the links and commands through which launchers start games.
//!
//! An *identity* names a game in a store or launcher, such as `steam:620`. A record's `copy_of` is
//! the identity of the game that it starts.

use crate::platform::{LauncherRoot, windows_arguments};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use tab_contracts::Launch;

const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');
/// Stands in for the runner in a Heroic link that has none.
pub const ANY_RUNNER: &str = "heroic";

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

/// The identity of the launcher's game that `command` starts, if it starts one.
pub fn started_by(command: &str) -> Option<String> {
    let after = |marker: &str| {
        let (_, rest) = command.split_once(marker)?;
        rest.split([' ', '"', '\'']).next()
    };
    let steam = ["steam://rungameid/", "steam://run/", "steam://launch/", " -applaunch "];
    if let Some(rest) = steam.into_iter().find_map(after) {
        return steam_identity(rest);
    }
    if let Some(id) = after("lutris:rungameid/") {
        let copy = if command.contains("net.lutris.Lutris") { "flatpak/" } else { "" };
        return Some(format!("lutris:{copy}{id}"));
    }
    let decoded = |text| percent_decode_str(text).decode_utf8_lossy();
    if let Some(slug) = after("lutris:rungame/") {
        return Some(format!("lutris-slug:{}", decoded(slug)));
    }
    if let Some(rest) = after("itch://caves/") {
        return Some(format!("itch-cave:{}", decoded(rest.split('/').next()?)));
    }
    // On other systems these launchers run under Wine, where no reader lists their games.
    if cfg!(windows)
        && let Some(identity) = WINDOWS_LINKS.iter().find_map(|(link, store)| {
            let path = decoded(after(link)?.split(['?', '/']).next()?);
            Some(format!("{store}:{}", path.rsplit(':').next()?))
        })
    {
        return Some(identity);
    }
    match after("heroic://launch") {
        Some(link) => heroic_link_identity(link),
        None => started_by_program(command),
    }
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
    Some(heroic_identity(runner.unwrap_or(ANY_RUNNER), &percent_decode_str(id).decode_utf8_lossy()))
}

/// Recognises the launchers that take command-line options instead of links.
fn started_by_program(command: &str) -> Option<String> {
    let words = if command.contains(".exe") {
        windows_arguments(command)
    } else {
        shell_words::split(command).ok()?
    };
    let runs = |name: &str| {
        words
            .iter()
            .any(|word| word.trim_end_matches(".exe").rsplit(['/', '\\', '=']).next() == Some(name))
    };
    let option =
        |names: [&str; 2]| Some(&words.windows(2).find(|pair| names.contains(&&*pair[0]))?[1]);
    // An AppImage or another data folder has instances that the Prism reader does not list.
    if (runs("prismlauncher") || runs("org.prismlauncher.PrismLauncher"))
        && option(["-d", "--dir"]).is_none()
    {
        Some(format!("prism:{}", option(["-l", "--launch"])?))
    } else if runs("bottles-cli") {
        Some(bottles_identity(option(["-b", "--bottle"])?, option(["-p", "--program"])?))
    } else {
        None
    }
}

pub fn bottles_identity(bottle: &str, program: &str) -> String {
    format!("bottles:{bottle}/{program}")
}

/// Whether the launcher of the identity `target` counts play time.
pub fn launcher_counts_time(target: &str) -> bool {
    !target.starts_with("bottles:")
}

/// Whether a reader lists every installed game with this kind of identity. If so, a game that the
/// reader omits is not installed.
pub fn is_fully_listed(target: &str) -> bool {
    !target.starts_with("bottles:") && !target.starts_with("steam-mod:")
}

#[cfg(test)]
mod tests {
    use super::started_by;

    #[test]
    fn recognises_each_launchers_links() {
        for (command, identity) in [
            ("steam steam://rungameid/620", Some("steam:620")),
            ("steam -applaunch 620 -novid", Some("steam:620")),
            ("env A=1 lutris lutris:rungameid/7", Some("lutris:7")),
            ("xdg-open heroic://launch?appName=a%2Eb&runner=nile", Some("amazon:a.b")),
            ("--no-gui \"heroic://launch/gog/12\"", Some("gog:12")),
            ("heroic://launch/Quail", Some("heroic:Quail")),
            ("lutris lutris:rungame/kite", Some("lutris-slug:kite")),
            ("xdg-open itch://caves/c1/launch", Some("itch-cave:c1")),
            ("/usr/bin/prismlauncher --launch \"My World\"", Some("prism:My World")),
            ("/opt/PrismLauncher.AppImage --launch 'My World'", None),
            ("steam steam://rungameid/4311744727", Some("steam-mod:4311744727")),
            ("bottles-cli run -p Kite -b \"Old Games\"", Some("bottles:Old Games/Kite")),
            (
                "com.epicgames.launcher://apps/ns%3Aitem%3AQuail?action=launch",
                cfg!(windows).then_some("epic:Quail"),
            ),
            ("uplay://launch/635/0", cfg!(windows).then_some("ubisoft:635")),
            (r#"C:\Prism\prismlauncher.exe -l "Al's World""#, Some("prism:Al's World")),
            ("prismlauncher %U", None),
            ("steam %U", None),
        ] {
            assert_eq!(started_by(command).as_deref(), identity, "{command}");
        }
    }
}
