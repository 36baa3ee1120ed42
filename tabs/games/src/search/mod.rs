//! Searching, filtering and sorting the shelf.

mod filter;
mod sort;

pub use filter::Filter;
pub use sort::{Column, Sort};

use crate::library::{Entry, Shelf};
use crate::text::fold;
use memchr::memmem::Finder;
use std::sync::Arc;

/// What the user typed, prepared once for many titles.
struct Query(Vec<Finder<'static>>);

impl Query {
    fn new(text: &str) -> Self {
        Self(fold(text).split_whitespace().map(|word| Finder::new(word).into_owned()).collect())
    }

    /// Takes the fields of a [`SearchKey`](crate::text::SearchKey).
    fn matches(&self, words: &[u8], joined: &[u8]) -> bool {
        self.0.iter().all(|word| word.find(words).is_some() || joined.starts_with(word.needle()))
    }
}

/// The games on show. Each stage is redone only when its inputs change.
#[derive(Default)]
pub struct Results {
    shelf: Arc<Shelf>,
    sort: Sort,
    filter: Filter,
    sorted: Vec<usize>,
    /// Whether each game on the shelf passes the filters, leaving the text aside.
    admitted: Vec<bool>,
    matching: Vec<usize>,
}

impl Results {
    pub fn update(&mut self, shelf: &Arc<Shelf>, filter: &Filter, sort: Sort) {
        let stale = !Arc::ptr_eq(shelf, &self.shelf) || sort != self.sort;
        if stale {
            (self.shelf, self.sort) = (shelf.clone(), sort);
            self.sorted = sort.order(shelf);
        }
        let retyped = self.filter.text != filter.text;
        self.filter.text.clone_from(&filter.text);
        let refiltered = stale || self.filter != *filter;
        if refiltered {
            self.filter = filter.clone();
            self.admitted = self.filter.admitted(shelf);
        }
        if refiltered || retyped {
            let query = Query::new(&filter.text);
            let passes = |(&admitted, (words, joined))| admitted && query.matches(words, joined);
            let found: Vec<bool> =
                self.admitted.iter().zip(shelf.keys.iter()).map(passes).collect();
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

    pub fn get(&self, position: usize) -> Option<&Arc<Entry>> {
        self.matching.get(position).map(|&index| &self.shelf.games[index])
    }

    pub fn iter(&self) -> impl Iterator<Item = &Arc<Entry>> {
        self.matching.iter().map(|&index| &self.shelf.games[index])
    }
}

/// The games that `text` finds, hidden ones too; those whose title starts with it come first.
pub fn find<'a>(shelf: &'a Shelf, text: &str) -> Vec<&'a Arc<Entry>> {
    let (query, text) = (Query::new(text), fold(text));
    let mut found: Vec<_> = shelf
        .games
        .iter()
        .filter(|game| query.matches(game.key.words.as_bytes(), game.key.joined.as_bytes()))
        .collect();
    found.sort_by_key(|game| !game.key.words.starts_with(&text));
    found
}
