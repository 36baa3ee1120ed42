//! A typed query, and the rules that choose and order what it finds in a list.

use super::term::{Match, Term};
use super::{SearchKey, fold};

/// The words that the user typed, prepared for matching against many texts.
///
/// [`Self::search`] and [`Self::best`] are forgiving, and suit a list that the user chooses from.
/// [`Self::matches`] is literal, and suits a command that acts on what it finds.
pub struct Query {
    folded: String,
    terms: Vec<Term>,
}

impl Query {
    /// An empty query matches everything.
    pub fn new(typed: &str) -> Self {
        let folded = fold(typed);
        let words = folded.split_whitespace().enumerate();
        let mut terms: Vec<_> = words.map(|(index, word)| Term::new(word, index > 0)).collect();
        // A long word rejects the most items, so it is tried first.
        terms.sort_by_key(|term| std::cmp::Reverse(term.length()));
        Self { folded, terms }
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

    /// How well one item matches.
    pub fn rank(&self, key: &SearchKey) -> Option<Match> {
        self.score(key).map(|(worst, _)| worst)
    }

    /// The items that match, in their own order. A [`Match::Fragment`] or a [`Match::Typo`] counts
    /// only if nothing matches better.
    pub fn search<'a, T>(&self, items: impl Iterator<Item = (T, &'a SearchKey)> + Clone) -> Vec<T> {
        let mut good = Vec::new();
        let mut fragments = Vec::new();
        for (item, key) in items.clone() {
            let worse = |worst: Match, term: &Term| Some(worst.max(term.find_roughly(key)?));
            match self.terms.iter().try_fold(Match::Start, worse) {
                Some(Match::Fragment) => fragments.push(item),
                Some(_) => good.push(item),
                None => {}
            }
        }
        if !good.is_empty() {
            return good;
        }
        if !fragments.is_empty() {
            return fragments;
        }
        let is_near = |key| {
            self.terms
                .iter()
                .all(|term| self.forgives(term, key) || term.find_roughly(key).is_some())
        };
        items.filter(|(_, key)| is_near(key)).map(|(item, _)| item).collect()
    }

    /// Like [`Self::search`], with the best match first. Among equals, the shorter title is first.
    pub fn best<'a, T>(&self, items: impl Iterator<Item = (T, &'a SearchKey)> + Clone) -> Vec<T> {
        let mut found = self.search(items.map(|(item, key)| ((item, key), key)));
        if !self.terms.is_empty() {
            found.sort_by_cached_key(|(_, key)| (self.score(key), key.title().len()));
        }
        found.into_iter().map(|(item, _)| item).collect()
    }

    fn forgives(&self, term: &Term, key: &SearchKey) -> bool {
        term.is_minor() && !self.terms.iter().all(Term::is_minor) || term.has_typo_in(key)
    }

    /// The match of the worst term, and the sum of all terms' matches. Smaller is better.
    fn score(&self, key: &SearchKey) -> Option<(Match, usize)> {
        let mut worst = Match::Start;
        let mut sum = 0;
        for term in &self.terms {
            let found =
                term.find(key).or_else(|| self.forgives(term, key).then_some(Match::Typo))?;
            worst = worst.max(found);
            sum += found as usize;
        }
        if worst <= Match::Prefix && key.title().starts_with(&self.folded) {
            worst = Match::Start;
        }
        Some((worst, sum))
    }
}
