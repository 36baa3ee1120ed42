//! `tabshell games ...`

use super::Hub;
use crate::library::{Draft, Entry, Shelf, Status};
use crate::{platform, search, wording};
use clap::Parser as _;
use std::sync::Arc;
use tab_contracts::title_key;
use tab_sdk::prelude::*;

/// Lists, adds and launches the games of your library
#[derive(clap::Parser)]
#[command(name = "games", bin_name = "tabshell games", no_binary_name = true)]
enum Request {
    /// Scan, then print the games that are not hidden
    List {
        /// Print a JSON array
        #[arg(long)]
        json: bool,
    },
    /// Add a game by hand
    Add(NewGame),
    /// Start a game. If no launcher is involved, wait for it and count the time
    Launch {
        /// A title, a part of one that only one game has, or an id from `list`
        game: String,
        /// Which of the game's sources to start it through, such as "steam" or "gog"
        #[arg(long)]
        source: Option<String>,
    },
}

#[derive(clap::Args)]
struct NewGame {
    /// The game's title
    title: String,
    /// The program and its arguments, or a link. Put `--` first if an argument starts with a dash
    program: Vec<String>,
    /// The program and its arguments as one line, with quotes around words that hold spaces
    #[arg(long, conflicts_with = "program")]
    command: Option<String>,
    /// The working folder [default: the program's]
    #[arg(long, value_name = "DIR")]
    folder: Option<String>,
    /// A PNG, JPEG or WebP image
    #[arg(long, value_name = "FILE")]
    cover: Option<String>,
    /// A tag; may be repeated
    #[arg(long)]
    tag: Vec<String>,
}

#[derive(serde::Serialize)]
struct Listed<'a> {
    #[serde(flatten)]
    game: tab_contracts::Game,
    available: bool,
    favourite: bool,
    tags: &'a [String],
    last_played: Option<i64>,
}

#[derive(Part)]
#[export(Subcommand, command = "games", about = "Lists, adds and launches games")]
pub struct CommandLine {
    #[import]
    hub: Import<Hub>,
}

impl Subcommand for CommandLine {
    fn run(&self, arguments: Vec<String>) -> Result<CommandOutput> {
        match Request::try_parse_from(arguments) {
            Ok(Request::List { json }) => self.list(json),
            Ok(Request::Add(game)) => self.add(game),
            Ok(Request::Launch { game, source }) => self.launch(&game, source.as_deref()),
            Err(usage) if usage.use_stderr() => Ok(CommandOutput::new(2, "", usage.to_string())),
            Err(help) => Ok(CommandOutput::new(0, help.to_string(), "")),
        }
    }
}

impl CommandLine {
    fn list(&self, json: bool) -> Result<CommandOutput> {
        let summary = self.hub.scan()?;
        let mut warnings: String =
            summary.warnings.iter().map(|warning| format!("warning: {warning}\n")).collect();
        let shelf = self.hub.stored()?.shelf();
        if !json && shelf.games.is_empty() {
            warnings += "No games were found. Add one with `tabshell games add`. These places were searched:\n";
            warnings.extend(
                summary
                    .searched
                    .iter()
                    .flat_map(|(_, paths)| paths)
                    .map(|path| format!("  {}\n", path.display())),
            );
        }
        Ok(CommandOutput::new(0, if json { as_json(&shelf)? } else { as_table(&shelf) }, warnings))
    }

    fn add(&self, game: NewGame) -> Result<CommandOutput> {
        let library = self.hub.stored()?;
        let added = library.add(&Draft {
            title: game.title,
            command: game.command.unwrap_or_else(|| platform::join_command(&game.program)),
            folder: game.folder.unwrap_or_default(),
            cover: game.cover.unwrap_or_default(),
            tags: game.tag.join(","),
            ..Default::default()
        })?;
        let title =
            library.shelf().get(added.game).map(|game| game.title.clone()).unwrap_or_default();
        Ok(CommandOutput::new(0, format!("Added {title} (id {})\n", added.game), ""))
    }

    fn launch(&self, name: &str, source: Option<&str>) -> Result<CommandOutput> {
        self.hub.scan()?;
        let library = self.hub.stored()?;
        let game = pick(&library.shelf(), name)?;
        let choice = source.map(|source| {
            let record = game
                .records
                .iter()
                .find(|record| record.label().to_lowercase().contains(&source.to_lowercase()));
            record.map(|record| record.id).ok_or_else(|| {
                Error::new(format!(
                    "{} is not in \"{source}\". Choose from: {}.",
                    game.title,
                    game.sources.join(", ")
                ))
            })
        });
        let session = library.start(game.id, choice.transpose()?)?;
        let outcome = if session.is_timed() { "Played" } else { "Asked its launcher for" };
        session.wait()?;
        Ok(CommandOutput::new(0, format!("{outcome} {}\n", game.title), ""))
    }
}

/// A whole title comes before an id, since a title may be a number.
fn pick(shelf: &Shelf, name: &str) -> Result<Arc<Entry>> {
    let mut found = search::find(shelf, name);
    let key = title_key(name);
    if found.iter().any(|game| title_key(&game.title) == key) {
        found.retain(|game| title_key(&game.title) == key);
    } else if let Some(game) = name.parse().ok().and_then(|id| shelf.get(id)) {
        found = vec![game];
    }
    match &found[..] {
        [game] if !key.is_empty() => Ok(Arc::clone(game)),
        [] | [_] => {
            Err(Error::new(format!("No game is called \"{name}\". See `tabshell games list`.")))
        }
        several => {
            let choices: String = several
                .iter()
                .take(10)
                .map(|game| format!("\n  {}  {}", game.id, game.title))
                .collect();
            Err(Error::new(format!(
                "{} games fit \"{name}\". Give a whole title or an id:{choices}",
                several.len()
            )))
        }
    }
}

fn as_json(shelf: &Shelf) -> Result<String> {
    let games = shelf.unhidden().map(|game| Listed {
        game: game.to_contract(),
        available: game.status != Status::Unavailable,
        favourite: game.favourite,
        tags: &game.edits.tags,
        last_played: game.last_played,
    });
    Ok(serde_json::to_string_pretty(&games.collect::<Vec<_>>())? + "\n")
}

/// The title is last, because the width of its characters is unknown.
fn as_table(shelf: &Shelf) -> String {
    let width = shelf.unhidden().map(|game| game.sources.join(", ").chars().count()).max();
    let Some(width) = width.map(|width| width.max(7)) else {
        return String::new();
    };
    let line = |[id, status, played, sources, title]: [&str; 5]| {
        format!("{id:>5}  {status:<13}  {played:>10}  {sources:<width$}  {title}\n")
    };
    let rows = shelf.unhidden().map(|game| {
        line([
            &game.id.to_string(),
            wording::status(game.status),
            &wording::playtime(game.playtime_minutes),
            &game.sources.join(", "),
            &game.title,
        ])
    });
    std::iter::once(line(["ID", "STATUS", "PLAYED", "SOURCES", "TITLE"])).chain(rows).collect()
}
