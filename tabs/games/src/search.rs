//! Searching, filtering and sorting the shelf.

use crate::library::{Entry, Shelf, Status};
use serde::{Deserialize, Serialize};
use std::cmp::Reverse;
use std::sync::Arc;
use tab_contracts::title_key;

/// A title prepared for sorting and searching.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SearchKey {
    /// With numbers padded, so that 2 comes before 10.
    order: Box<str>,
    words: Box<str>,
    /// Lets "halflife" find Half-Life.
    joined: Box<str>,
}

impl SearchKey {
    pub fn new(title: &str) -> Self {
        let words = fold(title);
        let pad = |word: &str| {
            if word.bytes().all(|byte| byte.is_ascii_digit()) {
                format!("{word:0>8}")
            } else {
                word.into()
            }
        };
        Self {
            order: words.split(' ').map(pad).collect::<Vec<_>>().join(" ").into(),
            joined: words.replace(' ', "").into(),
            words: words.into(),
        }
    }

    fn matches(&self, words: &[&str]) -> bool {
        words.iter().all(|word| self.words.contains(word) || self.joined.starts_with(word))
    }
}

/// [`title_key`], and also the letters whose stroke or ligature Unicode does not decompose.
fn fold(text: &str) -> String {
    const PLAIN: [(char, &str); 8] = [
        ('ø', "o"),
        ('ł', "l"),
        ('đ', "d"),
        ('ı', "i"),
        ('ß', "ss"),
        ('æ', "ae"),
        ('œ', "oe"),
        ('ς', "σ"),
    ];
    let key = title_key(text);
    if key.is_ascii() {
        return key;
    }
    PLAIN.iter().fold(key, |key, (letter, plain)| key.replace(*letter, plain))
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
    matching: Vec<usize>,
}

impl Results {
    pub fn update(&mut self, shelf: &Arc<Shelf>, filter: &Filter, sort: Sort) {
        let stale = !Arc::ptr_eq(shelf, &self.shelf) || sort != self.sort;
        if stale {
            (self.shelf, self.sort) = (shelf.clone(), sort);
            self.sorted = sorted(&shelf.games, sort);
        }
        if stale || *filter != self.filter {
            self.filter = filter.clone();
            let text = fold(&filter.text);
            let words: Vec<_> = text.split_whitespace().collect();
            self.matching.clear();
            self.matching.extend(
                self.sorted.iter().filter(|&&index| filter.admits(&shelf.games[index], &words)),
            );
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
    fn admits(&self, game: &Entry, words: &[&str]) -> bool {
        game.hidden == self.hidden
            && (!self.installed || game.status == Status::Installed)
            && (!self.favourite || game.edits.favourite)
            && self.source.as_ref().is_none_or(|source| game.sources.contains(source))
            && self.tag.as_ref().is_none_or(|tag| game.edits.tags.contains(tag))
            && game.key.matches(words)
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
    let text = fold(text);
    let words: Vec<_> = text.split_whitespace().collect();
    let mut found: Vec<_> = shelf.games.iter().filter(|game| game.key.matches(&words)).collect();
    found.sort_by_key(|game| !game.key.words.starts_with(&text));
    found
}
