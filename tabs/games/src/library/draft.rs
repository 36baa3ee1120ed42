//! A game as the user types it into the form or the command line, and its validation.

use super::facet::{Facet, Group};
use super::{LibraryGame, LibrarySnapshot};
use crate::error::{Error, Result};
use crate::platform::{self, Shortcut};
use crate::sources::Target;
use crate::store::{Completion, GameRow};
use std::path::{Path, PathBuf};
use tab_contracts::{Launch, SourceGame};
use tab_kit::text::one_line;

pub const MAX_TITLE: usize = 1_000;
/// The most characters in a tag, a genre or the name of a saved filter.
pub(super) const MAX_NAME: usize = 100;
const MAX_TEXT: usize = 100_000;

/// The editable fields of a game, as text that has not been validated.
#[derive(Clone, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(default)]
pub struct GameDraft {
    pub title: String,
    /// A program with its arguments, or a link. It is empty for a game that cannot be started.
    pub command: String,
    pub folder: String,
    pub cover: String,
    /// Separated by commas.
    pub tags: String,
    pub notes: String,
    pub completion: Completion,
    /// Separated by commas. If this or `year` is empty, the launchers' value applies.
    pub genres: String,
    pub year: String,
}

impl GameDraft {
    pub fn of(game: &LibraryGame) -> Self {
        let text = |path: &Option<PathBuf>| {
            path.as_deref().map(Path::to_string_lossy).unwrap_or_default().into_owned()
        };
        let (command, folder) = match game
            .manual_record()
            .and_then(|record| record.data.launch.as_ref())
        {
            Some(Launch::Program { command, folder }) => {
                (platform::join_command(command), text(folder))
            }
            Some(Launch::Launcher { command }) => (platform::join_command(command), String::new()),
            Some(Launch::Url { url }) => (url.clone(), String::new()),
            None => Default::default(),
        };
        Self {
            title: game.title.clone(),
            command,
            folder,
            cover: text(&game.edits.cover),
            tags: game.edits.tags.join(", "),
            notes: game.edits.notes.clone(),
            completion: game.edits.completion,
            genres: game.edits.genres.join(", "),
            year: game.edits.release_year.map(|year| year.to_string()).unwrap_or_default(),
        }
    }

    /// If the whole command is the path of a shortcut file, replaces it with the shortcut's target.
    pub fn follow_shortcut(&mut self) -> Result<()> {
        let line = self.command.trim();
        let words = platform::split_command(line).unwrap_or_default();
        let file = PathBuf::from(if let [only] = &words[..] { only } else { line });
        let Some(shortcut) = platform::read_shortcut(&file) else { return Ok(()) };
        let Shortcut { command, folder } = shortcut.map_err(|error| {
            Error::Invalid(format!(
                "The shortcut {} cannot be read: {error}. Choose the game's program instead.",
                file.display()
            ))
        })?;
        self.command = command;
        if self.folder.is_empty() {
            self.folder = folder.unwrap_or_default();
        }
        Ok(())
    }

    pub(super) fn checked_title(&self) -> Result<String> {
        let title = one_line(&self.title);
        if title.is_empty() {
            return Err(Error::Invalid("The title is empty. Give the game a name.".into()));
        }
        check_length("title", &title, MAX_TITLE)?;
        Ok(title)
    }

    /// Validates the fields other than the title and the command, and copies them to `game`.
    pub(super) fn apply_annotations(
        &self,
        game: &mut GameRow,
        library: &LibrarySnapshot,
    ) -> Result<()> {
        check_length("note", &self.notes, MAX_TEXT)?;
        game.cover = checked_cover(&self.cover, game)?;
        game.notes = self.notes.trim().into();
        game.tags = parse_names("tag", &self.tags, library.groups(Facet::Tag))?;
        game.genres = parse_names("genre", &self.genres, library.groups(Facet::Genre))?;
        game.release_year = parse_year(&self.year)?;
        game.completion = self.completion;
        Ok(())
    }

    /// Builds the record data for a game that is added by hand.
    pub(super) fn to_source_game(&self, id: String) -> Result<SourceGame> {
        let mut draft = self.clone();
        draft.follow_shortcut()?;
        let target = Target::of(&draft.command);
        let launch = draft.launch(&target)?;
        let folder = match &launch {
            Some(Launch::Program { command, folder }) => {
                folder.clone().or_else(|| crate::launch::program_folder(command))
            }
            _ => None,
        };
        Ok(SourceGame {
            id,
            title: self.checked_title()?,
            label: Some("Added by hand".into()),
            installed: launch.is_some(),
            copy_of: target.copy_of,
            launch,
            folder,
            ..Default::default()
        })
    }

    /// Parses the command, which starts `target`.
    fn launch(&self, target: &Target) -> Result<Option<Launch>> {
        let line = self.command.trim();
        check_length("command", line, MAX_TEXT)?;
        // A pasted path needs no quotes, whatever it contains.
        let mut command = if Path::new(line).is_absolute() && Path::new(line).is_file() {
            vec![line.to_owned()]
        } else {
            platform::split_command(line).map_err(|_| {
                Error::Invalid(
                    "The command has a quote that is never closed. Close it or remove it.".into(),
                )
            })?
        };
        if let [url] = &command[..]
            && is_link(url)
        {
            return Ok(Some(Launch::Url { url: url.clone() }));
        }
        let Some(program) = command.first_mut() else {
            return Ok(None);
        };
        let folder = to_absolute(&self.folder);
        // Make the program's path absolute, so that it does not depend on Tabshell's working
        // folder.
        if Path::new(program).components().count() > 1 {
            let base = match &folder {
                Some(folder) if !program.starts_with('~') => folder.clone(),
                _ => PathBuf::new(),
            };
            *program = to_absolute(&base.join(&program).to_string_lossy())
                .unwrap_or_default()
                .to_string_lossy()
                .into();
        }
        Ok(Some(if target.is_handed_over {
            Launch::Launcher { command }
        } else {
            Launch::Program { command, folder }
        }))
    }
}

/// The path of a new cover for `game`. The cover that it has already need not exist.
pub(super) fn checked_cover(typed: &str, game: &GameRow) -> Result<Option<PathBuf>> {
    let cover = to_absolute(typed);
    if let Some(path) = &cover
        && cover != game.cover
        && !path.is_file()
    {
        return Err(Error::Invalid(format!(
            "The cover {} is not a file. Choose a PNG, JPEG, WebP or SVG image.",
            path.display()
        )));
    }
    Ok(cover)
}

/// Splits a list at its commas. A name that differs only in case from a `known` one takes that
/// spelling.
pub(super) fn parse_names(noun: &str, list: &str, known: &[Group]) -> Result<Vec<String>> {
    check_length(&format!("list of {noun}s"), list, MAX_TEXT)?;
    let mut names = Vec::new();
    for name in list.split(',').map(one_line).filter(|name| !name.is_empty()) {
        check_length(noun, &name, MAX_NAME)?;
        let mut spellings = known.iter().map(|group| &group.name).chain(&names);
        let same = spellings.find(|known| known.to_lowercase() == name.to_lowercase());
        let name = same.cloned().unwrap_or(name);
        if !names.contains(&name) {
            names.push(name);
        }
    }
    Ok(names)
}

fn parse_year(typed: &str) -> Result<Option<i16>> {
    let typed = one_line(typed);
    match typed.parse() {
        Ok(year @ 1000..=9999) => Ok(Some(year)),
        _ if typed.is_empty() => Ok(None),
        _ => Err(Error::Invalid(format!(
            "“{typed}” is not a year. Write it with four digits, such as 1998."
        ))),
    }
}

fn is_link(text: &str) -> bool {
    // A single letter before the colon is a Windows drive.
    let is_scheme = |scheme: &str| {
        scheme.len() > 1 && scheme.chars().all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c))
    };
    !text.contains(' ')
        && text.starts_with(char::is_alphabetic)
        && text.split_once(':').is_some_and(|(scheme, _)| is_scheme(scheme))
}

/// Makes a typed path absolute, and expands a leading `~`. Returns `None` for empty text.
pub(super) fn to_absolute(text: &str) -> Option<PathBuf> {
    let path = Path::new(text.trim());
    let in_home =
        path.strip_prefix("~").ok().and_then(|rest| Some(std::env::home_dir()?.join(rest)));
    in_home.or_else(|| std::path::absolute(path).ok())
}

pub(super) fn check_length(what: &str, text: &str, limit: usize) -> Result<()> {
    let length = text.chars().count();
    if length > limit {
        return Err(Error::Invalid(format!(
            "The {what} has {length} characters. Shorten it to {limit}."
        )));
    }
    Ok(())
}
