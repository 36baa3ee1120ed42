//! The edits that apply to any number of games at once.

use super::draft::{checked_cover, parse_names};
use super::{Facet, Library, Undo};
use crate::error::{Error, Result};
use crate::store::{Completion, GameId, GameRow};

/// One thing to change in each of several games.
#[derive(Clone, Debug)]
pub enum Change {
    Favourite(bool),
    Hidden(bool),
    Completion(Completion),
    Tags {
        add: Vec<String>,
        remove: Vec<String>,
    },
    /// The path of a picture. Empty text returns to the automatic cover.
    Cover(String),
}

impl Change {
    fn apply(&self, game: &mut GameRow) -> Result<()> {
        match self {
            Self::Favourite(favourite) => game.favourite = Some(*favourite),
            Self::Hidden(hidden) => game.hidden = Some(*hidden),
            Self::Completion(completion) => game.completion = *completion,
            Self::Tags { add, remove } => {
                game.tags.retain(|tag| !contains_name(remove, tag));
                for tag in add {
                    if !contains_name(&game.tags, tag) {
                        game.tags.push(tag.clone());
                    }
                }
            }
            Self::Cover(path) => game.cover = checked_cover(path, game)?,
        }
        Ok(())
    }
}

fn contains_name(names: &[String], name: &str) -> bool {
    let name = name.to_lowercase();
    names.iter().any(|known| known.to_lowercase() == name)
}

impl Library {
    /// Changes all of the games in one transaction. The [`Undo`] has only those that differed.
    pub fn change(&self, games: &[GameId], mut change: Change) -> Result<Undo> {
        if let Change::Tags { add, .. } = &mut change {
            *add = parse_names("tag", &add.join(","), self.snapshot().groups(Facet::Tag))?;
        }
        self.edit(|tables, undo| {
            for &id in games {
                let former = tables.game(id)?.ok_or(Error::NoSuchGame)?;
                let mut game = former.clone();
                change.apply(&mut game)?;
                if game != former {
                    tables.save_game(&game)?;
                    undo.games.push(former);
                }
            }
            undo.game = games.first().copied().unwrap_or_default();
            Ok(())
        })
    }

    pub fn set_favourite(&self, id: GameId, favourite: bool) -> Result<Undo> {
        self.change(&[id], Change::Favourite(favourite))
    }

    pub fn set_hidden(&self, id: GameId, hidden: bool) -> Result<Undo> {
        self.change(&[id], Change::Hidden(hidden))
    }
}
