//! Searching, filtering and sorting the shelf.

use crate::library::{Entry, Shelf, Status};
use crate::text::{SearchKey, fold};
use memchr::memmem::Finder;
use serde::{Deserialize, Serialize};
use std::cmp::Reverse;
use std::sync::Arc;

/// What the user typed, prepared once for many titles.
struct Query(Vec<Finder<'static>>);

impl Query {
    fn new(text: &str) -> Self {
        Self(fold(text).split_whitespace().map(|word| Finder::new(word).into_owned()).collect())
    }

    /// Takes the fields of a [`SearchKey`].
    fn matches(&self, words: &[u8], joined: &[u8]) -> bool {
        self.0.iter().all(|word| word.find(words).is_some() || joined.starts_with(word.needle()))
    }
}

/// The games that pass the filters, with their keys in one block of memory.
///
/// A keystroke then reads straight through it, rather than following pointers for every game.
#[derive(Default)]
struct Index {
    text: Vec<u8>,
    /// A position on the shelf, and the lengths of that game's `words` and `joined`.
    games: Vec<(usize, usize, usize)>,
}

impl Index {
    fn push(&mut self, position: usize, key: &SearchKey) {
        self.text.extend_from_slice(key.words.as_bytes());
        self.text.extend_from_slice(key.joined.as_bytes());
        self.games.push((position, key.words.len(), key.joined.len()));
    }

    fn search(&self, query: &Query) -> Vec<usize> {
        let mut rest = &self.text[..];
        let found = self.games.iter().filter(|&&(_, words, joined)| {
            let key;
            (key, rest) = rest.split_at(words + joined);
            query.matches(&key[..words], &key[words..])
        });
        found.map(|&(position, ..)| position).collect()
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Filter {
    pub text: String,
    pub source: Option<String>,
    pub tag: Option<String>,
    pub installed: bool,
    pub favourite: bool,
    /// Shows the hidden games in place of the others.
    pub hidden: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Column {
    #[default]
    Title,
    Source,
    Status,
    Playtime,
    LastPlayed,
    Added,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Sort {
    pub column: Column,
    /// Unreversed, text runs from A, and times from the longest or latest.
    pub reversed: bool,
}

impl Column {
    pub const ALL: [Self; 6] =
        [Self::Title, Self::Source, Self::Status, Self::Playtime, Self::LastPlayed, Self::Added];

    pub fn name(self) -> &'static str {
        match self {
            Self::Title => "Title",
            Self::Source => "Source",
            Self::Status => "Status",
            Self::Playtime => "Play time",
            Self::LastPlayed => "Last played",
            Self::Added => "Added",
        }
    }
}

impl Sort {
    pub fn is_ascending(self) -> bool {
        matches!(self.column, Column::Title | Column::Source | Column::Status) != self.reversed
    }
}

/// The games on show. Each stage is redone only when its inputs change.
#[derive(Default)]
pub struct Results {
    shelf: Arc<Shelf>,
    sort: Sort,
    filter: Filter,
    sorted: Vec<usize>,
    index: Index,
    matching: Vec<usize>,
}

impl Results {
    pub fn update(&mut self, shelf: &Arc<Shelf>, filter: &Filter, sort: Sort) {
        let stale = !Arc::ptr_eq(shelf, &self.shelf) || sort != self.sort;
        if stale {
            (self.shelf, self.sort) = (shelf.clone(), sort);
            self.sorted = sorted(&shelf.games, sort);
        }
        let retyped = self.filter.text != filter.text;
        self.filter.text.clone_from(&filter.text);
        let refiltered = stale || self.filter != *filter;
        if refiltered {
            (self.filter, self.index) = (filter.clone(), Index::default());
            for &position in
                self.sorted.iter().filter(|&&position| filter.admits(&shelf.games[position]))
            {
                self.index.push(position, &shelf.games[position].key);
            }
        }
        if refiltered || retyped {
            self.matching = self.index.search(&Query::new(&filter.text));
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

impl Filter {
    /// Leaves the text to the [`Index`].
    fn admits(&self, game: &Entry) -> bool {
        game.hidden == self.hidden
            && (!self.installed || game.status == Status::Installed)
            && (!self.favourite || game.favourite)
            && self.source.as_ref().is_none_or(|source| game.sources.contains(source))
            && self.tag.as_ref().is_none_or(|tag| game.edits.tags.contains(tag))
    }
}

/// The shelf is in title order and these sorts are stable, so ties stay in that order.
fn sorted(games: &[Arc<Entry>], sort: Sort) -> Vec<usize> {
    let mut order: Vec<_> = (0..games.len()).collect();
    match sort.column {
        Column::Title => {}
        Column::Source => order.sort_by_cached_key(|&index| games[index].sources[0].to_lowercase()),
        Column::Status => order.sort_by_cached_key(|&index| games[index].status),
        Column::Playtime => {
            order.sort_by_cached_key(|&index| Reverse(games[index].playtime_minutes))
        }
        Column::LastPlayed => order.sort_by_cached_key(|&index| Reverse(games[index].last_played)),
        Column::Added => {
            order.sort_by_cached_key(|&index| Reverse((games[index].edits.added, games[index].id)))
        }
    }
    if sort.reversed {
        order.reverse();
    }
    order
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
