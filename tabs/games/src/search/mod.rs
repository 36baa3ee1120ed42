//! Searches, filters and sorts a library snapshot. [`SearchResults`] applies a [`Filter`] and a
//! [`Sort`] for the tab. [`suggest`] serves the palette and the merge dialog, and [`find`] the
//! command line.

mod filter;
mod sort;

pub use filter::Filter;
pub use sort::{Column, Sort};

use crate::library::{LibraryGame, LibrarySnapshot};
use std::sync::Arc;
use tab_kit::text::{Query, fold};

/// The games that match the filter, in sorted order. Each stage is recomputed only when its inputs
/// change.
#[derive(Default)]
pub struct SearchResults {
    snapshot: Arc<LibrarySnapshot>,
    sort: Sort,
    filter: Filter,
    sorted: Vec<usize>,
    /// For each game in the snapshot, whether it passes every filter except the search text.
    passes_filters: Vec<bool>,
    matching: Vec<usize>,
}

impl SearchResults {
    pub fn update(&mut self, snapshot: &Arc<LibrarySnapshot>, filter: &Filter, sort: Sort) {
        let stale = !Arc::ptr_eq(snapshot, &self.snapshot) || sort != self.sort;
        if stale {
            self.snapshot = snapshot.clone();
            self.sort = sort;
            self.sorted = sort.order(snapshot);
        }
        let text_changed = self.filter.text != filter.text;
        self.filter.text.clone_from(&filter.text);
        let filters_changed = stale || self.filter != *filter;
        if filters_changed {
            self.filter = filter.clone();
            self.passes_filters = self.filter.passes_filters(snapshot);
        }
        if filters_changed || text_changed {
            let found = self.find_text();
            self.matching =
                self.sorted.iter().copied().filter(|&position| found[position]).collect();
        }
    }

    /// For each game in the snapshot, whether it passes the filters and matches the search text.
    fn find_text(&self) -> Vec<bool> {
        if self.filter.text.is_empty() {
            return self.passes_filters.clone();
        }
        let keys = self.snapshot.keys.iter().enumerate();
        let candidates = keys.filter(|(position, _)| self.passes_filters[*position]);
        let mut found = vec![false; self.passes_filters.len()];
        for position in Query::new(&self.filter.text).search(candidates) {
            found[position] = true;
        }
        found
    }

    pub fn len(&self) -> usize {
        self.matching.len()
    }

    pub fn is_empty(&self) -> bool {
        self.matching.is_empty()
    }

    pub fn get(&self, position: usize) -> Option<&Arc<LibraryGame>> {
        self.matching.get(position).map(|&index| &self.snapshot.games[index])
    }

    pub fn iter(&self) -> impl Iterator<Item = &Arc<LibraryGame>> {
        self.matching.iter().map(|&index| &self.snapshot.games[index])
    }
}

/// The games that the user may mean by `text`, best first, among those that are `wanted`.
pub fn suggest<'a>(
    snapshot: &'a LibrarySnapshot,
    text: &str,
    wanted: impl Fn(&LibraryGame) -> bool,
) -> Vec<&'a Arc<LibraryGame>> {
    let games = snapshot.games.iter().zip(snapshot.keys.iter());
    Query::new(text).best(games.filter(|(game, _)| wanted(game)))
}

/// The games whose titles contain the words of `text`, including hidden ones. Titles that start
/// with `text` come first. It forgives nothing, because a command acts on the result unseen.
pub fn find<'a>(snapshot: &'a LibrarySnapshot, text: &str) -> Vec<&'a Arc<LibraryGame>> {
    let query = Query::new(text);
    let text = fold(text);
    let mut found: Vec<_> =
        snapshot.games.iter().filter(|game| query.matches_folded(&game.key.words)).collect();
    found.sort_by_key(|game| !game.key.words.starts_with(&text));
    found
}
