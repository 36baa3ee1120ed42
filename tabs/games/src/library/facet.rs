//! Facets, which are the properties that games can be filtered by, and an index of their values.

use super::LibraryGame;
use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;
use tab_contracts::ControllerSupport;

/// A property that games can be filtered by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Facet {
    Source,
    Tag,
    Collection,
    Genre,
    Developer,
    Year,
    Controller,
}

impl Facet {
    pub const ALL: [Self; 7] = [
        Self::Source,
        Self::Tag,
        Self::Collection,
        Self::Genre,
        Self::Developer,
        Self::Year,
        Self::Controller,
    ];

    /// The values that `game` has for this facet.
    pub fn names(self, game: &LibraryGame) -> Cow<'_, [String]> {
        match self {
            Self::Source => (&game.sources).into(),
            Self::Tag => (&game.edits.tags).into(),
            Self::Collection => (&game.collections).into(),
            Self::Genre => (&game.genres).into(),
            Self::Developer => (&game.developers).into(),
            Self::Year => game.release_year.map(|year| year.to_string()).into_iter().collect(),
            Self::Controller => controller(game.controller).map(String::from).into_iter().collect(),
        }
    }
}

fn controller(support: ControllerSupport) -> Option<&'static str> {
    match support {
        ControllerSupport::Full => Some("Full support"),
        ControllerSupport::Partial => Some("Partial support"),
        _ => None,
    }
}

/// One value of a facet, with the games that have it. Values that differ only in case are one
/// group.
pub struct Group {
    pub name: String,
    /// The positions of those games in the snapshot, in ascending order.
    pub positions: Vec<usize>,
}

/// Groups `games` by `facet`. Groups are in alphabetical order, except that the latest year is
/// first.
pub(super) fn groups(facet: Facet, games: &[Arc<LibraryGame>]) -> Vec<Group> {
    let mut spellings = HashMap::<String, Vec<usize>>::new();
    for (position, game) in games.iter().enumerate() {
        for name in facet.names(game).iter() {
            match spellings.get_mut(name) {
                Some(positions) => positions.push(position),
                None => drop(spellings.insert(name.clone(), vec![position])),
            }
        }
    }
    let mut groups = BTreeMap::new();
    for (name, positions) in spellings {
        let group = groups
            .entry(name.to_lowercase())
            .or_insert(Group { name: name.clone(), positions: Vec::new() });
        group.name = name.min(std::mem::take(&mut group.name));
        group.positions.extend(positions);
        group.positions.sort_unstable();
    }
    match facet {
        Facet::Year => groups.into_values().rev().collect(),
        _ => groups.into_values().collect(),
    }
}
