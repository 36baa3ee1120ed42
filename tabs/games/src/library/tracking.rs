//! Chooses how to find the processes of a game, from what each launcher does when it starts one.

use super::LibraryGame;
use super::playtime::original_of;
use crate::launch::Tracking;
use crate::platform::{self, ProcessMark};
use crate::sources::links;
use crate::store::Record;
use tab_contracts::Launch;

/// `launch` is what `record` is about to start.
pub fn tracking(game: &LibraryGame, record: &Record, launch: &Launch) -> Tracking {
    let linked = match launch {
        Launch::Program { .. } => return Tracking::Descendants,
        Launch::Url { url } => links::linked_game(url),
        Launch::Launcher { command } => links::linked_game(&platform::join_command(command)),
    };
    if !record.is_installed() {
        return Tracking::Launcher(Vec::new());
    }
    // RetroArch's command runs as the game, unless it goes through Steam.
    let is_rom = record.data.identity.as_ref().is_some_and(|it| it.starts_with("retroarch:"));
    if is_rom && linked.is_none() && matches!(launch, Launch::Launcher { .. }) {
        return Tracking::Descendants;
    }
    // A sandboxed source must not choose which processes Stop ends. Only its link counts, which
    // the user has allowed.
    let trusted = || game.records.iter().filter(|each| !each.sandboxed);
    let mut identities: Vec<&String> = linked.iter().collect();
    if !record.sandboxed {
        // A menu entry for a Lutris row for a Steam game, for example, is started by Steam in the end.
        for each in [record, original_of(record, &game.records)] {
            if !each.sandboxed {
                identities.extend(each.data.identity.iter().chain(&each.data.copy_of));
            }
        }
    }
    let mut marks = Vec::new();
    for identity in identities {
        let entry = trusted().find(|each| each.names().any(|name| name == identity));
        marks.extend(marks_of(identity, entry.map(|entry| &*entry.data.title)));
    }
    if marks.is_empty() && !record.sandboxed && record.data.folder.is_some() {
        marks.push(ProcessMark::InGameFolder);
    }
    Tracking::Launcher(marks)
}

/// `title` is the launcher's own title for the game.
fn marks_of(identity: &str, title: Option<&str>) -> Vec<ProcessMark> {
    let Some((store, id)) = identity.split_once(':') else { return Vec::new() };
    let variable = |name: &str, value: &str| ProcessMark::Variable(format!("{name}={value}"));
    match store {
        "steam" => id.parse().map(ProcessMark::SteamApp).into_iter().collect(),
        // A shortcut's app id is the upper half of its game id.
        "steam-shortcut" => {
            let appid = id.parse().map(|id: u64| (id >> 32) as u32);
            appid.map(ProcessMark::SteamApp).into_iter().collect()
        }
        "epic" | "gog" | "amazon" | "sideload" | links::ANY_RUNNER => {
            vec![variable("HEROIC_APP_NAME", id)]
        }
        "prism" => vec![variable("INST_ID", id)],
        // Older versions of Lutris write the name in lower case.
        "lutris" | "lutris-slug" => {
            let names = ["GAME_NAME", "game_name"].into_iter();
            names.filter_map(|name| Some(variable(name, title?))).collect()
        }
        _ => Vec::new(),
    }
}
