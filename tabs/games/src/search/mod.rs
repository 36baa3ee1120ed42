//! Searches, filters and sorts a library snapshot. [`SearchResults`] applies a [`Filter`] and a
//! [`Sort`] for the tab, and [`find`] serves the palette, the command line and the merge dialog.

mod filter;
mod sort;

pub use filter::Filter;
pub use sort::{Column, Sort};

use crate::library::{LibraryGame, LibrarySnapshot};
use crate::text::fold;
use memchr::memmem::Finder;
use std::sync::Arc;

/// The words that the user typed, compiled once for matching against many titles.
struct Query(Vec<Finder<'static>>);

impl Query {
    fn new(text: &str) -> Self {
        Self(fold(text).split_whitespace().map(|word| Finder::new(word).into_owned()).collect())
    }

    /// Whether a title matches. The arguments are the fields of its
    /// [`SearchKey`](crate::text::SearchKey).
    fn matches(&self, words: &[u8], joined: &[u8]) -> bool {
        self.0.iter().all(|word| word.find(words).is_some() || joined.starts_with(word.needle()))
    }
}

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
            let query = Query::new(&filter.text);
            let passes =
                |(&passes_filters, (words, joined))| passes_filters && query.matches(words, joined);
            let found: Vec<bool> =
                self.passes_filters.iter().zip(snapshot.keys.iter()).map(passes).collect();
            self.matching =
                self.sorted.iter().copied().filter(|&position| found[position]).collect();
        }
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

/// The games that match `text`, including hidden ones. Titles that start with `text` come first.
pub fn find<'a>(snapshot: &'a LibrarySnapshot, text: &str) -> Vec<&'a Arc<LibraryGame>> {
    let query = Query::new(text);
    let text = fold(text);
    let mut found: Vec<_> = snapshot
        .games
        .iter()
        .filter(|game| query.matches(game.key.words.as_bytes(), game.key.joined.as_bytes()))
        .collect();
    found.sort_by_key(|game| !game.key.words.starts_with(&text));
    found
}
