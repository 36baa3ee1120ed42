//! The user's edits to the library. Each edit is one transaction, and returns an [`Undo`].

use super::combine::combine_edits;
use super::draft::{GameDraft, to_absolute};
use super::matching::Matcher;
use super::{ChangedGames, Library, LibraryGame, Undo, reconcile};
use crate::clock::now;
use crate::error::{Error, Result};
use crate::store::{GameId, GameRow, MANUAL_SOURCE, Presence, Record, RecordId};
use std::path::Path;

impl Library {
    /// Adds a game by hand. If the library already has the game, this adds another way to start it.
    pub fn add(&self, draft: &GameDraft) -> Result<Undo> {
        let snapshot = self.snapshot();
        self.edit(|tables, undo| {
            let mut record = Record {
                source: MANUAL_SOURCE.into(),
                data: draft.to_source_game(tables.new_manual_key()?)?,
                ..Default::default()
            };
            reconcile::check_folder(&mut record);
            let mut game = GameRow { added: now(), ..Default::default() };
            draft.apply_annotations(&mut game, &snapshot)?;
            match Matcher::new(&tables.records()?).find(&record) {
                Some(id) => {
                    let (known, _) = undo.load(tables, id)?;
                    tables.save_game(&GameRow {
                        hidden: Some(false),
                        ..combine_edits(known, game)
                    })?;
                }
                None => {
                    undo.game = tables.save_game(&game)?;
                    undo.new_game = Some(undo.game);
                }
            }
            let has_command = record.data.launch.is_some();
            undo.new_record = Some(tables.save_record(&Record { game: undo.game, ..record })?);
            // A command that is added to an existing game becomes its default.
            if has_command && undo.new_game.is_none() {
                let game = tables.game(undo.game)?.ok_or(Error::NoSuchGame)?;
                tables.save_game(&GameRow { preferred_record: undo.new_record, ..game })?;
            }
            Ok(())
        })
    }

    /// Applies `draft` to a game. A command for a launcher's game adds another way to start it.
    pub fn update(&self, id: GameId, draft: &GameDraft) -> Result<Undo> {
        let snapshot = self.snapshot();
        self.edit(|tables, undo| {
            let (mut game, records) = undo.load(tables, id)?;
            let entry = LibraryGame::new(game.clone(), records).ok_or(Error::NoSuchGame)?;
            let manual_record = entry.manual_record().cloned();
            if manual_record.is_some() || !draft.command.trim().is_empty() {
                let mut record = manual_record.unwrap_or(Record {
                    game: id,
                    source: MANUAL_SOURCE.into(),
                    ..Default::default()
                });
                let key =
                    if record.id == 0 { tables.new_manual_key()? } else { record.data.id.clone() };
                let data = draft.to_source_game(key)?;
                record.folder_seen &= data.folder == record.data.folder;
                record.data = data;
                reconcile::check_folder(&mut record);
                let record_id = tables.save_record(&record)?;
                if record.id == 0 {
                    undo.new_record = Some(record_id);
                }
            }
            // A title that equals the source's is not stored, so that it keeps following the
            // source.
            let unedited = LibraryGame::new(GameRow::default(), tables.records_of(id)?)
                .ok_or(Error::NoSuchGame)?;
            game.title = Some(draft.checked_title()?).filter(|title| *title != unedited.title);
            draft.apply_annotations(&mut game, &snapshot)?;
            tables.save_game(&game).map(drop)
        })
    }

    /// Removes a game from the library. The game's own files are never touched.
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

    /// Merges `other` into the game `into`, which keeps its title and gains the tags and notes of
    /// `other`.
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
            let title = LibraryGame::new(game.clone(), records).ok_or(Error::NoSuchGame)?.title;
            for record in moved {
                tables.save_record(&Record { game: into, ..record })?;
            }
            let unedited = LibraryGame::new(GameRow::default(), tables.records_of(into)?)
                .ok_or(Error::NoSuchGame)?;
            tables.save_game(&GameRow {
                title: Some(title).filter(|title| *title != unedited.title),
                ..combine_edits(game, absorbed)
            })?;
            tables.delete_game_if_empty(other)
        })
    }

    /// Moves one of a game's records to a new game.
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

    /// Adds an extra folder for later scans to search.
    pub fn add_folder(&self, typed: &str) -> Result<()> {
        let path = to_absolute(typed)
            .and_then(|path| crate::platform::real_path(&path).ok())
            .filter(|path| path.is_dir());
        let Some(path) = path.as_deref().and_then(Path::to_str) else {
            return Err(Error::Invalid(format!(
                "\"{}\" is not a folder. Check the path, and that its drive is connected.",
                typed.trim()
            )));
        };
        self.write(|tables| Ok((tables.add_folder(path)?, ChangedGames::All)))
    }

    /// Stops scanning a folder and marks its games as gone. Adding the folder again restores them
    /// with their edits.
    pub fn remove_folder(&self, folder: &Path) -> Result<()> {
        self.write(|tables| {
            for record in tables.records()? {
                if record.data.origin.as_ref().is_some_and(|origin| origin.starts_with(folder)) {
                    tables.save_record(&Record { presence: Presence::Gone, ..record })?;
                }
            }
            Ok((tables.remove_folder(&folder.to_string_lossy())?, ChangedGames::All))
        })
    }
}
