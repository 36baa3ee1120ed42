//! The plugins of several indexes, and the search over them.

use crate::{
    contracts::Need,
    index::{Index, Plugin},
};
use std::{collections::HashMap, sync::Arc};

/// Identifies a plugin within one [`Catalog`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ListingId(usize);

/// A plugin, and the index that lists it.
#[derive(Clone, Copy, Debug)]
pub struct Listing<'a> {
    pub index: &'a Index,
    pub plugin: &'a Plugin,
}

/// Where a plugin is, with its searchable texts in lower case.
struct Row {
    index: usize,
    plugin: usize,
    id: String,
    name: String,
    /// The author, the description and the exported contracts.
    details: String,
}

/// Every plugin of a set of indexes, ordered by name.
#[derive(Default)]
pub struct Catalog {
    indexes: Vec<Arc<Index>>,
    rows: Vec<Row>,
    by_id: HashMap<String, Vec<ListingId>>,
    /// The plugins whose best version exports a contract, by the contract's id.
    by_export: HashMap<String, Vec<ListingId>>,
}

impl Catalog {
    pub fn new(indexes: Vec<Arc<Index>>) -> Self {
        let mut rows = Vec::new();
        for (index_position, index) in indexes.iter().enumerate() {
            for (plugin_position, plugin) in index.plugins.iter().enumerate() {
                let mut details = vec![&*plugin.author, &plugin.description];
                details.extend(plugin.shown().exports().map(|it| &*it.contract.id));
                rows.push(Row {
                    index: index_position,
                    plugin: plugin_position,
                    id: plugin.id.to_lowercase(),
                    name: plugin.title().to_lowercase(),
                    details: details.join("\n").to_lowercase(),
                });
            }
        }
        rows.sort_by(|a, b| a.name.cmp(&b.name));

        let mut by_id = HashMap::<_, Vec<_>>::new();
        let mut by_export = HashMap::<_, Vec<_>>::new();
        for (position, row) in rows.iter().enumerate() {
            let id = ListingId(position);
            let plugin = &indexes[row.index].plugins[row.plugin];
            by_id.entry(plugin.id.clone()).or_default().push(id);
            for export in plugin.best().iter().flat_map(|release| release.exports()) {
                let exporters = by_export.entry(export.contract.id.to_string()).or_default();
                if exporters.last() != Some(&id) {
                    exporters.push(id);
                }
            }
        }
        Self { indexes, rows, by_id, by_export }
    }

    /// Panics if `id` came from another catalog.
    pub fn get(&self, id: ListingId) -> Listing<'_> {
        let row = &self.rows[id.0];
        let index = &self.indexes[row.index];
        Listing { index, plugin: &index.plugins[row.plugin] }
    }

    /// The plugins with this id. Several indexes may each have one.
    pub fn with_id(&self, id: &str) -> impl Iterator<Item = Listing<'_>> + use<'_> {
        self.by_id.get(id).into_iter().flatten().map(|id| self.get(*id))
    }

    /// The plugins whose best version fills `need`.
    pub fn providers(&self, need: &Need) -> Vec<Listing<'_>> {
        let exporters = self.by_export.get(&*need.contract.id).into_iter().flatten();
        let fills =
            |listing: &Listing| listing.plugin.best().is_some_and(|release| release.fills(need));
        exporters.map(|id| self.get(*id)).filter(fills).collect()
    }

    /// The plugins that match every word of `query`, best first. An empty query matches all.
    pub fn search(&self, query: &str) -> Vec<ListingId> {
        let query = query.to_lowercase();
        let words: Vec<_> = query.split_whitespace().collect();
        let mut found = Vec::new();
        for (position, row) in self.rows.iter().enumerate() {
            if let Some(rank) = words.iter().map(|word| row.rank(word)).sum::<Option<usize>>() {
                found.push((rank, ListingId(position)));
            }
        }
        found.sort_by_key(|(rank, _)| *rank);
        found.into_iter().map(|(_, id)| id).collect()
    }
}

impl Row {
    /// How well `word` matches. Lower is better.
    fn rank(&self, word: &str) -> Option<usize> {
        if self.id == word || self.name == word {
            Some(0)
        } else if self.id.starts_with(word) || self.name.starts_with(word) {
            Some(1)
        } else if self.id.contains(word) || self.name.contains(word) {
            Some(2)
        } else if self.details.contains(word) {
            Some(3)
        } else {
            None
        }
    }
}
