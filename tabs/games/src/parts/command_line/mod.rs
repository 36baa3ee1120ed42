//! The `tabshell games` command. `arguments` defines its syntax, and `listing` formats its list.

mod arguments;
mod listing;

use super::Hub;
use super::access::{CONFINED_NOTICE, CONFINED_REMEDY};
use crate::library::{ConsentRequest, GameDraft, Library, LibraryGame, LibrarySnapshot};
use crate::store::{GameId, RecordId};
use crate::{platform, search};
use arguments::{Changes, NewGame, Request};
use clap::Parser as _;
use std::sync::Arc;
use tab_contracts::title_key;
use tab_kit::text::escape_invisible;
use tab_sdk::prelude::*;
use tab_sdk::services::FileArgument;

/// Runs the `games` subcommand.
#[derive(Part)]
#[export(Subcommand, command = "games", about = "Lists, edits and launches games")]
pub struct CommandLine {
    #[import]
    hub: Import<Hub>,
}

impl Subcommand for CommandLine {
    fn run(&self, arguments: Vec<String>) -> Result<CommandOutput> {
        match Request::try_parse_from(arguments) {
            Ok(request) => self.execute(request),
            Err(usage) if usage.use_stderr() => Ok(CommandOutput::new(2, "", usage.to_string())),
            Err(help) => Ok(CommandOutput::new(0, help.to_string(), "")),
        }
    }

    /// Programs, folders and covers are stored as paths for later, so a temporary copy is no use.
    fn file_arguments(&self, _: Vec<String>) -> Result<Vec<FileArgument>> {
        Ok(Vec::new())
    }
}

impl CommandLine {
    fn execute(&self, request: Request) -> Result<CommandOutput> {
        let done = match request {
            Request::List { json, all } => return self.list(json, all),
            Request::Add(game) => self.add(game)?,
            Request::Launch { game, source, allow } => {
                self.launch(&game, source.as_deref(), allow.as_deref())?
            }
            Request::Edit(changes) => self.edit(changes)?,
            Request::Hide(named) => self.set_hidden(&named.game, true)?,
            Request::Unhide(named) => self.set_hidden(&named.game, false)?,
            Request::Remove(named) => {
                let (library, game) = self.find(&named.game)?;
                library.remove(game.id)?;
                format!("Removed {}", game.title)
            }
            Request::Merge { game, other } => {
                let (library, game) = self.find(&game)?;
                let other = resolve_game(&library.snapshot(), &other)?;
                library.merge(game.id, other.id)?;
                format!("Merged {} into {}", other.title, game.title)
            }
            Request::Split { game, source } => {
                let (library, game) = self.find(&game)?;
                let split = library.split(game.id, record_in(&game, &source)?)?;
                format!("Split off {} (id {})", title_of(&library, split.game), split.game)
            }
        };
        Ok(CommandOutput::new(0, done + "\n", ""))
    }

    /// Finds a game by title or id. It scans first, because the game may be new or may have
    /// changed.
    fn find(&self, name: &str) -> Result<(Arc<Library>, Arc<LibraryGame>)> {
        self.hub.scan()?;
        let library = self.hub.library()?;
        let game = resolve_game(&library.snapshot(), name)?;
        Ok((library, game))
    }

    fn list(&self, json: bool, all: bool) -> Result<CommandOutput> {
        let summary = self.hub.scan()?;
        let mut warnings: String =
            summary.warnings.iter().map(|warning| format!("warning: {warning}\n")).collect();
        if self.hub.is_confined() {
            warnings += &format!("warning: {CONFINED_NOTICE} {CONFINED_REMEDY}\n");
        }
        let snapshot = self.hub.library()?.snapshot();
        if !json && snapshot.games.is_empty() {
            warnings += "No games were found. Add one with `tabshell games add`. These places were searched:\n";
            warnings.extend(
                summary
                    .searched
                    .iter()
                    .flat_map(|(_, paths)| paths)
                    .map(|path| format!("  {}\n", escape_invisible(&path.to_string_lossy()))),
            );
        }
        let games: Vec<_> =
            snapshot.games.iter().map(|game| &**game).filter(|game| all || !game.hidden).collect();
        let text = if json { listing::as_json(&games)? } else { listing::as_table(&games) };
        Ok(CommandOutput::new(0, text, warnings))
    }

    fn add(&self, game: NewGame) -> Result<String> {
        let library = self.hub.library()?;
        let added = library.add(&GameDraft {
            title: game.title,
            command: game.command.unwrap_or_else(|| platform::join_command(&game.program)),
            folder: game.folder.unwrap_or_default(),
            cover: game.cover.unwrap_or_default(),
            tags: game.tag.join(","),
            completion: game.completion.unwrap_or_default(),
            genres: game.genre.join(","),
            year: game.year.unwrap_or_default(),
            ..Default::default()
        })?;
        Ok(format!("Added {} (id {})", title_of(&library, added.game), added.game))
    }

    fn edit(&self, changes: Changes) -> Result<String> {
        let (library, game) = self.find(&changes.game)?;
        let old = GameDraft::of(&game);
        let mut tags = game.edits.tags.clone();
        for unwanted in &changes.untag {
            let same =
                tags.iter().position(|tag| tag.to_lowercase() == unwanted.trim().to_lowercase());
            let absent = || {
                Error::new(format!(
                    "{} has no tag \"{unwanted}\". Its tags are: {}.",
                    game.title,
                    if old.tags.is_empty() { "none" } else { &old.tags }
                ))
            };
            tags.remove(same.ok_or_else(absent)?);
        }
        tags.extend(changes.tag);
        let draft = GameDraft {
            title: changes.title.unwrap_or(old.title),
            command: changes.command.unwrap_or(old.command),
            folder: changes.folder.clone().unwrap_or(old.folder),
            cover: changes.cover.unwrap_or(old.cover),
            tags: tags.join(","),
            notes: changes.notes.unwrap_or(old.notes),
            completion: changes.completion.unwrap_or(old.completion),
            genres: if changes.genre.is_empty() { old.genres } else { changes.genre.join(",") },
            year: changes.year.unwrap_or(old.year),
        };
        if draft.command.is_empty() && changes.folder.is_some_and(|folder| !folder.is_empty()) {
            return Err(Error::new(
                "A working folder belongs to a command of your own. Give --command too.",
            ));
        }
        library.update(game.id, &draft)?;
        if changes.favourite || changes.no_favourite {
            library.set_favourite(game.id, changes.favourite)?;
        }
        Ok(format!("Edited {}", title_of(&library, game.id)))
    }

    fn set_hidden(&self, name: &str, hidden: bool) -> Result<String> {
        let (library, game) = self.find(name)?;
        library.set_hidden(game.id, hidden)?;
        Ok(format!("{} {}", if hidden { "Hid" } else { "Unhid" }, game.title))
    }

    fn launch(&self, name: &str, source: Option<&str>, allow: Option<&str>) -> Result<String> {
        let (library, game) = self.find(name)?;
        let choice = source.map(|source| record_in(&game, source)).transpose()?;
        // If the code does not match, `start` refuses and its error shows the current command.
        if let Some(consent) = ConsentRequest::needed_for(&game, choice)
            && allow == Some(&consent.code())
        {
            library.allow(&consent)?;
        }
        let session = match library.start(game.id, choice) {
            Err(_) if self.hub.is_confined() => {
                return Err(Error::new(format!("{CONFINED_NOTICE} {CONFINED_REMEDY}")));
            }
            started => started?,
        };
        let outcome = if session.is_timed() { "Played" } else { "Asked its launcher for" };
        session.wait()?;
        Ok(format!("{outcome} {}", game.title))
    }
}

fn title_of(library: &Library, id: GameId) -> String {
    library.snapshot().get(id).map(|game| game.title.clone()).unwrap_or_default()
}

/// The game's record in `source`. If the launcher is installed twice, it prefers the record that
/// has the game installed.
fn record_in(game: &LibraryGame, source: &str) -> Result<RecordId> {
    let matching = game
        .records
        .iter()
        .filter(|record| record.label().to_lowercase().contains(&source.to_lowercase()));
    let record = matching.min_by_key(|record| {
        (
            record.sandboxed,
            record.data.copy_of.is_some(),
            record.launch().is_none(),
            record.status(),
        )
    });
    record.map(|record| record.id).ok_or_else(|| {
        Error::new(format!(
            "{} is not in \"{source}\". Choose from: {}.",
            game.title,
            game.sources.join(", ")
        ))
    })
}

/// Finds the one game that `name` means. An exact title wins over an id, because a title may be a
/// number.
fn resolve_game(snapshot: &LibrarySnapshot, name: &str) -> Result<Arc<LibraryGame>> {
    let mut found = search::find(snapshot, name);
    let key = title_key(name);
    let has_tags = |game: &&Arc<LibraryGame>| game.full_title() != game.title;
    let tagged = snapshot.games.iter().filter(has_tags);
    let by_full_title: Vec<_> = tagged.filter(|game| title_key(game.full_title()) == key).collect();
    if !by_full_title.is_empty() {
        found.retain(|game| title_key(game.full_title()) == key && !has_tags(game));
        found.extend(by_full_title);
    } else if found.iter().any(|game| title_key(&game.title) == key) {
        found.retain(|game| title_key(&game.title) == key);
    } else if let Some(game) = name.parse().ok().and_then(|id| snapshot.get(id)) {
        found = vec![game];
    }
    match &found[..] {
        [game] if !key.is_empty() => Ok(Arc::clone(game)),
        [] | [_] => Err(Error::new(format!(
            "No game is called \"{name}\". See `tabshell games list --all`."
        ))),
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
