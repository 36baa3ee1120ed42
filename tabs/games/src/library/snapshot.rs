//! An immutable snapshot of the whole library, which readers can hold without a lock.

use super::LibraryGame;
use super::facet::{self, Facet, Group};
use crate::error::Result;
use crate::store::{GameId, SavedFilter, Tables};
use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;
use std::sync::Arc;
use tab_kit::text::SearchKey;

/// All games at one moment, with the indexes that searching and filtering need.
#[derive(Default)]
pub struct LibrarySnapshot {
    /// Sorted by title.
    pub games: Vec<Arc<LibraryGame>>,
    /// The number of hidden games.
    pub hidden: usize,
    /// The games' search keys, in the same order. Copying them puts them close together in
    /// memory, which makes a search faster.
    pub keys: Vec<SearchKey>,
    /// The extra folders to scan.
    pub folders: Vec<PathBuf>,
    /// Sorted by name.
    pub saved_filters: Vec<SavedFilter>,
    groups: [Vec<Group>; Facet::ALL.len()],
    positions: HashMap<GameId, usize>,
}

impl LibrarySnapshot {
    pub(super) fn load(tables: &Tables<'_>) -> Result<Self> {
        let mut records = tables.records_by_game()?;
        let entries = tables.games()?.into_iter().filter_map(|game| {
            let records = records.remove(&game.id)?;
            LibraryGame::new(game, records).map(Arc::new)
        });
        Self::new(entries.collect(), tables)
    }

    /// Reads only the `changed` games again, so that an edit stays quick in a large library.
    pub(super) fn reload(&self, tables: &Tables<'_>, changed: &[GameId]) -> Result<Self> {
        let changed: BTreeSet<_> = changed.iter().copied().collect();
        if changed.len() > self.games.len() / 4 + 10 {
            return Self::load(tables);
        }
        let mut games: Vec<_> =
            self.games.iter().filter(|game| !changed.contains(&game.id)).cloned().collect();
        for id in changed {
            if let Some(game) = tables.game(id)? {
                games.extend(LibraryGame::new(game, tables.records_of(id)?).map(Arc::new));
            }
        }
        Self::new(games, tables)
    }

    fn new(mut games: Vec<Arc<LibraryGame>>, tables: &Tables<'_>) -> Result<Self> {
        games.sort_by(|a, b| (&a.key, a.id).cmp(&(&b.key, b.id)));
        Ok(Self {
            hidden: games.iter().filter(|game| game.hidden).count(),
            keys: games.iter().map(|game| game.search_key.clone()).collect(),
            groups: Facet::ALL.map(|facet| facet::groups(facet, &games)),
            positions: games
                .iter()
                .enumerate()
                .map(|(position, game)| (game.id, position))
                .collect(),
            games,
            folders: tables.folders()?,
            saved_filters: tables.saved_filters()?,
        })
    }

    pub fn get(&self, id: GameId) -> Option<&Arc<LibraryGame>> {
        self.games.get(*self.positions.get(&id)?)
    }

    pub fn groups(&self, facet: Facet) -> &[Group] {
        &self.groups[facet as usize]
    }

    /// The positions of the games whose `facet` has the value `name`, ignoring case.
    pub fn positions_with(&self, facet: Facet, name: &str) -> &[usize] {
        let name = name.to_lowercase();
        let group = self.groups(facet).iter().find(|group| group.name.to_lowercase() == name);
        group.map_or(&[], |group| &group.positions)
    }

    pub fn visible_games(&self) -> impl Iterator<Item = &Arc<LibraryGame>> {
        self.games.iter().filter(|game| !game.hidden)
    }
}
