//! The output of `tabshell games list`, as JSON or as a table.

use crate::formatting;
use crate::library::{LibraryGame, Status};
use crate::store::Play;
use tab_contracts::ControllerSupport;

#[derive(serde::Serialize)]
struct Listed<'a> {
    #[serde(flatten)]
    game: tab_contracts::Game,
    short_title: &'a str,
    available: bool,
    favourite: bool,
    tags: &'a [String],
    last_played: Option<i64>,
    notes: &'a str,
    collections: &'a [String],
    genres: &'a [String],
    developers: &'a [String],
    release_year: Option<i16>,
    controller_support: Option<ControllerSupport>,
    remark: Option<&'a str>,
    plays: Vec<Play>,
    completion: Option<&'static str>,
}

pub fn as_json(games: &[&LibraryGame]) -> serde_json::Result<String> {
    let games = games.iter().map(|game| {
        let mut plays: Vec<_> = game.plays().collect();
        plays.sort_by_key(|play| play.started);
        Listed {
            game: game.to_contract(),
            short_title: &game.title,
            available: game.status != Status::Unavailable,
            favourite: game.favourite,
            tags: &game.edits.tags,
            last_played: game.last_played,
            notes: &game.edits.notes,
            collections: &game.collections,
            genres: &game.genres,
            developers: &game.developers,
            release_year: game.release_year,
            controller_support: Some(game.controller)
                .filter(|known| *known != ControllerSupport::Unknown),
            remark: game.note(),
            plays,
            completion: game.edits.completion.key(),
        }
    });
    Ok(serde_json::to_string_pretty(&games.collect::<Vec<_>>())? + "\n")
}

/// The title is the last column, because the display width of its characters is unknown.
pub fn as_table(games: &[&LibraryGame]) -> String {
    let width = games.iter().map(|game| game.sources.join(", ").chars().count()).max();
    let Some(width) = width.map(|width| width.max(7)) else {
        return String::new();
    };
    let line = |[id, status, played, sources, title]: [&str; 5]| {
        format!("{id:>5}  {status:<13}  {played:>10}  {sources:<width$}  {title}\n")
    };
    let rows = games.iter().map(|game| {
        line([
            &game.id.to_string(),
            formatting::status(game.status),
            &formatting::playtime(game.playtime_minutes),
            &game.sources.join(", "),
            &format!("{}{}", game.title, if game.hidden { " (hidden)" } else { "" }),
        ])
    });
    std::iter::once(line(["ID", "STATUS", "PLAYED", "SOURCES", "TITLE"])).chain(rows).collect()
}
