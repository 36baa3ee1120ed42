//! Matches one typed word against a title and its details. All text here is folded.

use super::key::{Letters, SearchKey};
use super::numerals::number;
use super::spelling::{
    MINOR_WORDS, abbreviates, first_word, is_one_edit_away, split_letter, words,
};
use memchr::memmem::Finder;

/// The fewest letters that stand for a longer word of the details, or before a number as in "civ6".
const SHORTEST_PREFIX: usize = 3;
/// The fewest letters in which a typo is forgiven. One more is needed for the start of a word.
const SHORTEST_TYPO: usize = 4;

/// How well a query matches, from best to worst. A query is as good as its worst word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Match {
    /// The title starts with the whole query.
    Start,
    /// A whole word of the title, or the same number: "7" for "VII".
    Word,
    /// The start of a word.
    Prefix,
    /// Initials, or words without their gaps: "ff7", "witcher3".
    Abbreviation,
    /// The middle of a word.
    Inside,
    /// A word of the details, or its start.
    Detail,
    /// Part of another number, as "vii" is of "VIII", or the middle of a word of the details.
    Fragment,
    /// One letter is wrong, missing, extra or swapped, or the title lacks a word such as "the".
    Typo,
}

/// One word of a query.
pub struct Term {
    word: String,
    length: usize,
    letters: Letters,
    initial: Letters,
    /// The letters after the first. An abbreviation has another initial among them, or a number.
    later_letters: Letters,
    anywhere: Needle,
    at_word_start: Needle,
    as_word: Needle,
    first_letter: Needle,
    /// The word from its third letter, which a typo in the first letter leaves intact.
    tail: Needle,
    number: Option<u32>,
    /// A number after other words names a sequel, so it is not meant as part of another number.
    is_sequel: bool,
    is_minor: bool,
    may_have_number: bool,
    /// The two halves of a word such as "civ6", which need not be neighbours in the title.
    halves: Option<Box<[Term; 2]>>,
}

struct Needle(Finder<'static>);

impl Needle {
    fn new(text: &str) -> Self {
        Self(Finder::new(text).into_owned())
    }

    fn is_in(&self, text: &str) -> bool {
        self.0.find(text.as_bytes()).is_some()
    }

    /// For a needle that starts with a space: the rest of `text` from each word that it finds.
    fn words_in<'a>(&'a self, text: &'a str) -> impl Iterator<Item = &'a str> {
        let mut rest = text;
        std::iter::from_fn(move || {
            rest = &rest[self.0.find(rest.as_bytes())? + 1..];
            Some(rest)
        })
    }
}

impl Term {
    pub fn new(word: &str, follows_a_word: bool) -> Self {
        let name = word.trim_end_matches(|c: char| c.is_ascii_digit());
        let has_halves = name.len() >= SHORTEST_PREFIX && name.len() < word.len();
        let halves = || Box::new([Self::new(name, false), Self::new(&word[name.len()..], true)]);
        let number = number(word);
        let (_, after_first) = split_letter(word);
        Self {
            word: word.into(),
            length: word.chars().count(),
            letters: Letters::of(word.bytes()),
            initial: Letters::of(word.bytes().take(1)),
            later_letters: Letters::of(after_first.bytes()),
            anywhere: Needle::new(word),
            at_word_start: Needle::new(&format!(" {word}")),
            as_word: Needle::new(&format!(" {word} ")),
            first_letter: Needle::new(&format!(" {}", &word[..word.len() - after_first.len()])),
            tail: Needle::new(split_letter(after_first).1),
            number,
            is_sequel: follows_a_word && number.is_some(),
            is_minor: MINOR_WORDS.contains(&word),
            may_have_number: word.contains(|c: char| c.is_ascii_digit())
                || word.ends_with(['i', 'v', 'x']),
            halves: has_halves.then(halves),
        }
    }

    pub fn length(&self) -> usize {
        self.length
    }

    /// Whether `text` has exactly these letters. At its start they may run over gaps.
    pub fn is_in(&self, text: &str) -> bool {
        let mut letters = text.bytes().filter(|byte| *byte != b' ');
        self.word.bytes().all(|byte| letters.next() == Some(byte)) || self.anywhere.is_in(text)
    }

    /// The best match that needs no typo.
    pub fn find(&self, key: &SearchKey) -> Option<Match> {
        let found = self.find_roughly(key)?;
        if found != Match::Inside {
            return Some(found);
        }
        Some(self.find_at_word_start(key).unwrap_or(found))
    }

    /// Like [`Self::find`] but quicker, since it may report a better match as [`Match::Inside`].
    pub fn find_roughly(&self, key: &SearchKey) -> Option<Match> {
        if self.number.is_some_and(|value| key.has_number(value)) {
            return Some(Match::Word);
        }
        let is_in_title =
            key.title_letters.has_all(self.letters) && self.anywhere.is_in(key.title());
        let in_title = match (is_in_title, self.is_sequel) {
            (true, false) => return Some(Match::Inside),
            (true, true) => self.find_at_word_start(key).or(Some(Match::Fragment)),
            (false, _) => self.is_abbreviation(key).then_some(Match::Abbreviation),
        };
        match in_title {
            Some(Match::Fragment) | None => self.find_in_details(key).or(in_title),
            found => found,
        }
    }

    fn find_at_word_start(&self, key: &SearchKey) -> Option<Match> {
        if !key.title_initials.has_all(self.initial) {
            return None;
        }
        let title = key.spaced_title();
        let is_prefix = |at| !self.is_sequel || number(first_word(at)).is_none();
        if self.as_word.is_in(title) {
            Some(Match::Word)
        } else if self.at_word_start.words_in(title).any(is_prefix) {
            Some(Match::Prefix)
        } else {
            (!self.is_sequel && self.is_abbreviation(key)).then_some(Match::Abbreviation)
        }
    }

    fn is_abbreviation(&self, key: &SearchKey) -> bool {
        if !key.title_initials.has_all(self.initial) {
            return false;
        }
        let is_word = |half: &Self| half.find(key).is_some_and(|found| found < Match::Inside);
        let may_run_on = key.title_initials.shares(self.later_letters)
            || self.may_have_number && key.has_numbers();
        may_run_on
            && self.first_letter.words_in(key.spaced_title()).any(|at| abbreviates(&self.word, at))
            || self.halves.as_ref().is_some_and(|halves| halves.iter().rev().all(is_word))
    }

    fn find_in_details(&self, key: &SearchKey) -> Option<Match> {
        if !key.detail_letters.has_all(self.letters) {
            return None;
        }
        let needle =
            if self.length < SHORTEST_PREFIX { &self.as_word } else { &self.at_word_start };
        if needle.is_in(key.details()) {
            return Some(Match::Detail);
        }
        // Some scripts have no gaps between words.
        let found = if self.word.is_ascii() { Match::Fragment } else { Match::Detail };
        self.anywhere.is_in(key.details()).then_some(found)
    }

    pub fn is_minor(&self) -> bool {
        self.is_minor
    }

    /// Whether `key` has this word but for one typo. Numbers must be right.
    pub fn has_typo_in(&self, key: &SearchKey) -> bool {
        if let Some([name, number]) = self.halves.as_deref() {
            return number.find(key) == Some(Match::Word) && name.has_typo_in(key);
        }
        if self.length < SHORTEST_TYPO || self.number.is_some() {
            return false;
        }
        // One letter takes at most four bytes, and in most titles one.
        let spare_bytes = if self.length == self.word.len() { 1 } else { 4 };
        let is_near = |word| is_one_edit_away(&self.word, word, self.length > SHORTEST_TYPO);
        let is_in = |text, letters: Letters| {
            if letters.lacks(self.letters) > spare_bytes {
                false
            } else if self.tail.is_in(text) {
                words(text).any(is_near)
            } else {
                self.first_letter.words_in(text).map(first_word).any(is_near)
            }
        };
        is_in(key.spaced_title(), key.title_letters) || is_in(key.details(), key.detail_letters)
    }
}
