//! An immutable view of the whole library, which readers hold without a lock.

use super::Entry;
use crate::error::Result;
use crate::store::{GameId, Record, Tables};
use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;
use std::sync::Arc;

#[derive(Default)]
pub struct Shelf {
    /// By title.
    pub games: Vec<Arc<Entry>>,
    /// How many of them are hidden.
    pub hidden: usize,
    pub sources: Vec<String>,
    pub tags: Vec<String>,
    pub folders: Vec<PathBuf>,
    positions: HashMap<GameId, usize>,
}

impl Shelf {
    pub(super) fn load(tables: &Tables<'_>) -> Result<Self> {
        let mut records: HashMap<GameId, Vec<Record>> = HashMap::new();
        for record in tables.records()? {
            records.entry(record.game).or_insert_with(|| Vec::with_capacity(1)).push(record);
        }
        let entries = tables.games()?.into_iter().filter_map(|game| {
            let records = records.remove(&game.id)?;
            Entry::new(game, records).map(Arc::new)
        });
        Ok(Self::new(entries.collect(), tables.folders()?))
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
                games.extend(Entry::new(game, tables.records_of(id)?).map(Arc::new));
            }
        }
        Ok(Self::new(games, self.folders.clone()))
    }

    fn new(mut games: Vec<Arc<Entry>>, folders: Vec<PathBuf>) -> Self {
        games.sort_by(|a, b| (&a.key, a.id).cmp(&(&b.key, b.id)));
        let distinct = |names: fn(&Entry) -> &Vec<String>| {
            let names: BTreeSet<_> = games.iter().flat_map(|game| names(game)).collect();
            let mut names: Vec<String> = names.into_iter().cloned().collect();
            names.sort_by_cached_key(|name| name.to_lowercase());
            names
        };
        Self {
            hidden: games.iter().filter(|game| game.hidden).count(),
            sources: distinct(|game| &game.sources),
            tags: distinct(|game| &game.edits.tags),
            positions: games
                .iter()
                .enumerate()
                .map(|(position, game)| (game.id, position))
                .collect(),
            games,
            folders,
        }
    }

    pub fn get(&self, id: GameId) -> Option<&Arc<Entry>> {
        self.games.get(*self.positions.get(&id)?)
    }

    pub fn unhidden(&self) -> impl Iterator<Item = &Arc<Entry>> {
        self.games.iter().filter(|game| !game.hidden)
    }
}
