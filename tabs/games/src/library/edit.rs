//! The user's changes. Each is one transaction and yields what undoes it.

use super::draft::{Draft, absolute};
use super::matching::Matcher;
use super::{Entry, Library, now, reconcile};
use crate::error::{Error, Result};
use crate::store::{BY_HAND, GameId, GameRow, Presence, Record, RecordId, Tables};
use std::path::Path;

/// The rows that an edit touched, as they were before it.
#[derive(Debug, Default)]
pub struct Undo {
    /// The game to show after the edit.
    pub game: GameId,
    games: Vec<GameRow>,
    records: Vec<Record>,
    new_game: Option<GameId>,
    new_record: Option<RecordId>,
    /// Whether the records were deleted, and their plays with them.
    removed: bool,
}

impl Undo {
    /// The game to show after undoing the edit.
    pub fn former_game(&self) -> Option<GameId> {
        self.games.first().map(|game| game.id)
    }

    /// Loads a game that is about to change, and remembers how it was.
    fn load(&mut self, tables: &Tables<'_>, id: GameId) -> Result<(GameRow, Vec<Record>)> {
        let game = tables.game(id)?.ok_or(Error::NoSuchGame)?;
        let records = tables.records_of(id)?;
        self.game = id;
        self.games.push(game.clone());
        self.records.extend(records.iter().cloned());
        Ok((game, records))
    }

    fn touched(&self) -> Vec<GameId> {
        self.games.iter().map(|game| game.id).chain(self.new_game).collect()
    }
}

impl Library {
    /// Adds a game by hand. If the library has that game, this becomes one more way to start it.
    pub fn add(&self, draft: &Draft) -> Result<Undo> {
        let known_tags = self.shelf().tags();
        self.edit(|tables, undo| {
            let mut record = Record {
                source: BY_HAND.into(),
                data: draft.to_source_game(tables.fresh_key()?)?,
                ..Default::default()
            };
            reconcile::check_folder(&mut record);
            let mut game = GameRow { added: now(), ..Default::default() };
            draft.annotate(&mut game, &known_tags)?;
            match Matcher::new(&tables.records()?).find(&record) {
                Some(id) => {
                    let (known, _) = undo.load(tables, id)?;
                    tables.save_game(&GameRow { hidden: Some(false), ..combine(known, game) })?;
                }
                None => {
                    undo.game = tables.save_game(&game)?;
                    undo.new_game = Some(undo.game);
                }
            }
            let has_command = record.data.launch.is_some();
            undo.new_record = Some(tables.save_record(&Record { game: undo.game, ..record })?);
            // A command given for a known game is the one meant from now on.
            if has_command && undo.new_game.is_none() {
                let game = tables.game(undo.game)?.ok_or(Error::NoSuchGame)?;
                tables.save_game(&GameRow { preferred_record: undo.new_record, ..game })?;
            }
            Ok(())
        })
    }

    /// Saves the form. Giving a command to a launcher's game adds a way to start it.
    pub fn update(&self, id: GameId, draft: &Draft) -> Result<Undo> {
        let known_tags = self.shelf().tags();
        self.edit(|tables, undo| {
            let (mut game, records) = undo.load(tables, id)?;
            let entry = Entry::new(game.clone(), records).ok_or(Error::NoSuchGame)?;
            let by_hand = entry.by_hand().cloned();
            if by_hand.is_some() || !draft.command.trim().is_empty() {
                let mut record = by_hand.unwrap_or(Record {
                    game: id,
                    source: BY_HAND.into(),
                    ..Default::default()
                });
                let key = if record.id == 0 { tables.fresh_key()? } else { record.data.id.clone() };
                let data = draft.to_source_game(key)?;
                record.folder_seen &= data.folder == record.data.folder;
                record.data = data;
                reconcile::check_folder(&mut record);
                undo.new_record = Some(tables.save_record(&record)?).filter(|_| record.id == 0);
            }
            // A title that equals the source's goes on following the source.
            let unedited =
                Entry::new(GameRow::default(), tables.records_of(id)?).ok_or(Error::NoSuchGame)?;
            game.title = Some(draft.checked_title()?).filter(|title| *title != unedited.title);
            draft.annotate(&mut game, &known_tags)?;
            tables.save_game(&game).map(drop)
        })
    }

    pub fn set_favourite(&self, id: GameId, favourite: bool) -> Result<Undo> {
        self.edit(|tables, undo| {
            tables
                .save_game(&GameRow { favourite: Some(favourite), ..undo.load(tables, id)?.0 })
                .map(drop)
        })
    }

    pub fn set_hidden(&self, id: GameId, hidden: bool) -> Result<Undo> {
        self.edit(|tables, undo| {
            tables
                .save_game(&GameRow { hidden: Some(hidden), ..undo.load(tables, id)?.0 })
                .map(drop)
        })
    }

    /// Forgets a game. Its files are never touched.
    pub fn remove(&self, id: GameId) -> Result<Undo> {
        self.edit(|tables, undo| {
            undo.removed = true;
            for record in undo.load(tables, id)?.1 {
                if !record.is_removable() {
                    let source = record.label();
                    return Err(Error::Invalid(format!(
                        "{source} still lists this game, so the next scan would bring it back. \
                    Hide it instead."
                    )));
                }
                tables.delete_record(record.id)?;
            }
            tables.delete_game_if_empty(id)
        })
    }

    /// Makes `other` a part of `into`, which keeps its title and gains the other's tags and notes.
    pub fn merge(&self, into: GameId, other: GameId) -> Result<Undo> {
        if into == other {
            return Err(Error::Invalid(
                "A game cannot be merged with itself. Choose another.".into(),
            ));
        }
        self.edit(|tables, undo| {
            let (game, records) = undo.load(tables, into)?;
            let (absorbed, moved) = undo.load(tables, other)?;
            undo.game = into;
            let title = Entry::new(game.clone(), records).ok_or(Error::NoSuchGame)?.title;
            for record in moved {
                tables.save_record(&Record { game: into, ..record })?;
            }
            let unedited = Entry::new(GameRow::default(), tables.records_of(into)?)
                .ok_or(Error::NoSuchGame)?;
            tables.save_game(&GameRow {
                title: Some(title).filter(|title| *title != unedited.title),
                ..combine(game, absorbed)
            })?;
            tables.delete_game_if_empty(other)
        })
    }

    /// Makes one record of a game a game of its own.
    pub fn split(&self, id: GameId, record: RecordId) -> Result<Undo> {
        self.edit(|tables, undo| {
            let (game, records) = undo.load(tables, id)?;
            if records.iter().filter(|record| record.presence != Presence::Gone).count() < 2 {
                return Err(Error::Invalid(
                    "This game has one source, so there is nothing to split off.".into(),
                ));
            }
            let record =
                records.into_iter().find(|known| known.id == record).ok_or(Error::NoSuchGame)?;
            undo.game = tables.save_game(&GameRow {
                added: game.added,
                hidden: game.hidden,
                ..Default::default()
            })?;
            undo.new_game = Some(undo.game);
            tables.save_record(&Record { game: undo.game, ..record }).map(drop)
        })
    }

    /// Takes an edit back. What scans and play have changed since then stays.
    pub fn undo(&self, undo: &Undo) -> Result<()> {
        self.write(|tables| {
            let mut current = Vec::new();
            for id in undo.touched() {
                current.extend(tables.records_of(id)?);
            }
            for game in &undo.games {
                tables.save_game(game)?;
            }
            for old in &undo.records {
                let scanned =
                    current.iter().find(|record| record.id == old.id && !record.is_by_hand());
                tables.save_record(&Record { game: old.game, ..scanned.unwrap_or(old).clone() })?;
                if undo.removed {
                    for &play in &old.plays {
                        tables.add_play(old.id, play)?;
                    }
                }
            }
            undo.new_record.map_or(Ok(()), |id| tables.delete_record(id))?;
            undo.new_game.map_or(Ok(()), |id| tables.delete_game_if_empty(id))?;
            // A scan may have found a removed game again, and given it another id.
            Ok(((), (!current.is_empty()).then(|| undo.touched())))
        })
    }

    /// Names a folder to scan from now on.
    pub fn add_folder(&self, typed: &str) -> Result<()> {
        let path = absolute(typed)
            .and_then(|path| crate::platform::real_path(&path).ok())
            .filter(|path| path.is_dir());
        let Some(path) = path.as_deref().and_then(Path::to_str) else {
            return Err(Error::Invalid(format!(
                "\"{}\" is not a folder. Check the path, and that its drive is connected.",
                typed.trim()
            )));
        };
        self.write(|tables| Ok((tables.add_folder(path)?, None)))
    }

    /// Stops scanning a folder and unlists its games. Naming it again restores them with their edits.
    pub fn remove_folder(&self, folder: &Path) -> Result<()> {
        self.write(|tables| {
            for record in tables.records()? {
                if record.data.origin.as_ref().is_some_and(|origin| origin.starts_with(folder)) {
                    tables.save_record(&Record { presence: Presence::Gone, ..record })?;
                }
            }
            Ok((tables.remove_folder(&folder.to_string_lossy())?, None))
        })
    }

    fn edit(&self, edit: impl FnOnce(&Tables<'_>, &mut Undo) -> Result<()>) -> Result<Undo> {
        self.write(|tables| {
            let mut undo = Undo::default();
            edit(tables, &mut undo)?;
            let touched = undo.touched();
            Ok((undo, Some(touched)))
        })
    }
}

/// Keeps the edits of both games; where they clash, those of the first.
fn combine(mut game: GameRow, other: GameRow) -> GameRow {
    game.added = game.added.min(other.added);
    game.cover = game.cover.or(other.cover);
    game.favourite = game.favourite.max(other.favourite);
    game.notes = format!("{}\n\n{}", game.notes, other.notes).trim().into();
    let new_tags: Vec<_> = other.tags.into_iter().filter(|tag| !game.tags.contains(tag)).collect();
    game.tags.extend(new_tags);
    game
}
