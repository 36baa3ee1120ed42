//! A typed query, and the rules that choose and order what it finds in a list.

use super::fold;
use super::term::{Match, Term, Text};

/// Separates the title from the details in a search key.
const SEPARATOR: u8 = b'\n';

/// Prepares an item for [`Query::search`]. `details` are other names by which it can be found, such
/// as its author or its tags.
///
/// A long list should keep its keys in memory. Do not store them: their form may change.
pub fn search_key(title: &str, details: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut key = fold(title);
    let mut separator = char::from(SEPARATOR);
    for detail in details {
        key.push(std::mem::replace(&mut separator, ' '));
        key.push_str(&fold(detail.as_ref()));
    }
    key
}

/// The words that the user typed, prepared for matching against many texts.
///
/// [`Self::search`] and [`Self::best`] are forgiving, and suit a list that the user chooses from.
/// [`Self::matches`] is literal, and suits a command that acts on what it finds.
pub struct Query {
    folded: String,
    terms: Vec<Term>,
}

/// How well one item matches. Smaller is better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    worst_term: Match,
    all_terms: usize,
    title_length: usize,
}

impl Query {
    /// An empty query matches everything.
    pub fn new(typed: &str) -> Self {
        let folded = fold(typed);
        let words = folded.split_whitespace().enumerate();
        Self { terms: words.map(|(index, word)| Term::new(word, index > 0)).collect(), folded }
    }

    /// Whether `text` contains every word, in any order. At the start of `text` a word may also
    /// run over gaps, so that "halflife" finds "Half-Life".
    pub fn matches(&self, text: &str) -> bool {
        self.matches_folded(&fold(text))
    }

    /// Like [`Self::matches`] for the result of [`fold`], which a long list should keep.
    pub fn matches_folded(&self, folded: &str) -> bool {
        self.terms.iter().all(|term| term.is_in(folded))
    }

    /// How well one [`search_key`] matches.
    pub fn rank(&self, key: &str) -> Option<Match> {
        let score = self.score(key, Term::find).or_else(|| self.score_with_typos(key));
        score.map(|score| score.worst_term)
    }

    /// The items whose [`search_key`] matches, in their own order. A [`Match::Fragment`] or a
    /// [`Match::Typo`] counts only if nothing matches better.
    pub fn search<'a, T, K: AsRef<str> + ?Sized + 'a>(
        &self,
        items: impl Iterator<Item = (T, &'a K)> + Clone,
    ) -> Vec<T> {
        self.scored(items).into_iter().map(|(_, item)| item).collect()
    }

    /// Like [`Self::search`], with the best match first.
    pub fn best<'a, T, K: AsRef<str> + ?Sized + 'a>(
        &self,
        items: impl Iterator<Item = (T, &'a K)> + Clone,
    ) -> Vec<T> {
        let mut found = self.scored(items);
        found.sort_by_key(|(score, _)| *score);
        found.into_iter().map(|(_, item)| item).collect()
    }

    fn scored<'a, T, K: AsRef<str> + ?Sized + 'a>(
        &self,
        items: impl Iterator<Item = (T, &'a K)> + Clone,
    ) -> Vec<(Score, T)> {
        let exact = |(item, key): (T, &K)| Some((self.score(key.as_ref(), Term::find)?, item));
        let mut found: Vec<_> = items.clone().filter_map(exact).collect();
        let is_good = |(score, _): &(Score, T)| score.worst_term < Match::Fragment;
        if found.iter().any(is_good) {
            found.retain(is_good);
        } else if found.is_empty() {
            let near = |(item, key): (T, &K)| Some((self.score_with_typos(key.as_ref())?, item));
            found.extend(items.filter_map(near));
        }
        found
    }

    fn score_with_typos(&self, key: &str) -> Option<Score> {
        let has_other_words = !self.terms.iter().all(Term::is_minor);
        self.score(key, |term, text| {
            let is_forgiven = || term.is_minor() && has_other_words || term.has_typo_in(text);
            term.find(text).or_else(|| is_forgiven().then_some(Match::Typo))
        })
    }

    fn score(&self, key: &str, find: impl Fn(&Term, Text<'_>) -> Option<Match>) -> Option<Score> {
        let mut score = Score { worst_term: Match::Start, all_terms: 0, title_length: 0 };
        if self.terms.is_empty() {
            return Some(score);
        }
        let text = match memchr::memchr(SEPARATOR, key.as_bytes()) {
            Some(end) => Text { title: &key[..end], details: &key[end + 1..] },
            None => Text { title: key, details: "" },
        };
        for term in &self.terms {
            let found = find(term, text)?;
            score.worst_term = score.worst_term.max(found);
            score.all_terms += found as usize;
        }
        if score.worst_term <= Match::Prefix && text.title.starts_with(&self.folded) {
            score.worst_term = Match::Start;
        }
        score.title_length = text.title.len();
        Some(score)
    }
}
