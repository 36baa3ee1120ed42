//! The links through which launchers start games: making them, and recognising them.

use crate::platform::Root;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use tab_contracts::Launch;

const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');

pub fn escape(text: &str) -> String {
    utf8_percent_encode(text, RESERVED).to_string()
}

/// Hands `url` to the copy of the launcher that lives at `root`.
pub fn open_in(root: &Root, url: String) -> Launch {
    match root.flatpak {
        Some(app) => {
            Launch::Launcher { command: vec!["flatpak".into(), "run".into(), app.into(), url] }
        }
        None => Launch::Url { url },
    }
}

/// Keeps the ids of a launcher's Flatpak apart from those of a native copy beside it.
pub fn id_in(root: &Root, id: impl std::fmt::Display) -> String {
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

/// The identity of the launcher's game that `command` starts, if it does so.
pub fn started_by(command: &str) -> Option<String> {
    let after = |marker: &str| {
        let (_, rest) = command.split_once(marker)?;
        rest.split([' ', '"', '\'']).next()
    };
    let steam = ["steam://rungameid/", "steam://run/", "steam://launch/", " -applaunch "];
    if let Some(rest) = steam.into_iter().find_map(after) {
        let id: u64 = rest.split('/').next()?.parse().ok()?;
        let store = if id > u32::MAX.into() { "steam-shortcut" } else { "steam" };
        return Some(format!("{store}:{id}"));
    }
    if let Some(id) = after("lutris:rungameid/") {
        let copy = if command.contains("net.lutris.Lutris") { "flatpak/" } else { "" };
        return Some(format!("lutris:{copy}{id}"));
    }
    if after("lutris:rungame/").is_some() {
        return Some("lutris:".into());
    }
    if after("itch://caves/").is_some() {
        return Some("itch:".into());
    }
    let link = after("heroic://launch")?;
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
    // The oldest links name no runner, and date from when Epic was the only one.
    Some(heroic_identity(
        runner.unwrap_or("legendary"),
        &percent_decode_str(id).decode_utf8_lossy(),
    ))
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
            ("heroic://launch/Quail", Some("epic:Quail")),
            ("steam %U", None),
        ] {
            assert_eq!(started_by(command).as_deref(), identity, "{command}");
        }
    }
}
