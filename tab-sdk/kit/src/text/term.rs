//! Matches one typed word against a title and its details. All text here is folded.

use super::numerals::{number, split_digits};
use memchr::memmem::Finder;

/// Words that people leave out of initials, or add to a title that lacks them.
const MINOR_WORDS: [&str; 4] = ["a", "and", "of", "the"];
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

/// A title, and the other words by which it can be found.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    pub title: &'a str,
    pub details: &'a str,
}

/// One word of a query.
pub struct Term {
    word: String,
    finder: Finder<'static>,
    letters: usize,
    number: Option<u32>,
    /// A number after other words names a sequel, so it is not meant as part of another number.
    is_sequel: bool,
    /// The two halves of a word such as "civ6", which need not be neighbours in the title.
    halves: Option<Box<[Term; 2]>>,
}

impl Term {
    pub fn new(word: &str, follows_a_word: bool) -> Self {
        let name = word.trim_end_matches(|c: char| c.is_ascii_digit());
        let has_halves = name.len() >= SHORTEST_PREFIX && name.len() < word.len();
        let halves = || Box::new([Self::new(name, false), Self::new(&word[name.len()..], true)]);
        let number = number(word);
        Self {
            word: word.into(),
            finder: Finder::new(word).into_owned(),
            letters: word.chars().count(),
            number,
            is_sequel: follows_a_word && number.is_some(),
            halves: has_halves.then(halves),
        }
    }

    /// Whether `text` has exactly these letters. At its start they may run over gaps.
    pub fn is_in(&self, text: &str) -> bool {
        let mut letters = text.bytes().filter(|byte| *byte != b' ');
        self.word.bytes().all(|byte| letters.next() == Some(byte)) || self.is_substring(text)
    }

    fn is_substring(&self, text: &str) -> bool {
        self.finder.find(text.as_bytes()).is_some()
    }

    /// The best match that needs no typo.
    pub fn find(&self, text: Text<'_>) -> Option<Match> {
        let in_title = self.find_in_title(text.title);
        if in_title.is_some_and(|found| found < Match::Detail) {
            return in_title;
        }
        self.find_in_details(text.details).or(in_title)
    }

    fn find_in_title(&self, title: &str) -> Option<Match> {
        let mut best = None;
        let mut note = |found: Match| best = Some(found.min(best.unwrap_or(found)));
        for rest in self.word_starts(title) {
            let word = first_word(rest);
            if word == self.word {
                return Some(Match::Word);
            } else if !word.starts_with(&self.word) {
                if abbreviates(&self.word, rest) {
                    note(Match::Abbreviation);
                }
            } else if self.is_sequel && number(word).is_some() {
                note(Match::Fragment);
            } else {
                note(Match::Prefix);
            }
        }
        if self.number.is_some() && self.has_number(title) {
            return Some(Match::Word);
        }
        if best.is_some() {
            return best;
        }
        if self.is_substring(title) {
            return Some(if self.is_sequel { Match::Fragment } else { Match::Inside });
        }
        let is_good = |half: &Self| half.find_in_title(title).is_some_and(|it| it < Match::Inside);
        self.halves.as_ref()?.iter().all(is_good).then_some(Match::Abbreviation)
    }

    fn has_number(&self, title: &str) -> bool {
        // At the start of a title these are a word or a letter: "I Am Bread", "X-COM".
        let title =
            ["i ", "v ", "x "].iter().find_map(|it| title.strip_prefix(it)).unwrap_or(title);
        words(title).any(|word| number(word) == self.number)
    }

    fn find_in_details(&self, details: &str) -> Option<Match> {
        if !self.is_substring(details) {
            return None;
        }
        let fits = |rest: &str| {
            if self.letters < SHORTEST_PREFIX {
                first_word(rest) == self.word
            } else {
                rest.starts_with(&self.word)
            }
        };
        // Some scripts have no gaps between words.
        let is_good = !self.word.is_ascii() || self.word_starts(details).any(fits);
        Some(if is_good { Match::Detail } else { Match::Fragment })
    }

    /// The rest of `text` from each word that may start with this term's first letter.
    fn word_starts<'a>(&self, text: &'a str) -> impl Iterator<Item = &'a str> {
        let first = self.word.as_bytes()[0];
        let bytes = text.as_bytes();
        let is_start = move |at: &usize| bytes[*at] == first && (*at == 0 || bytes[at - 1] == b' ');
        (0..bytes.len()).filter(is_start).map(|at| &text[at..])
    }

    pub fn is_minor(&self) -> bool {
        MINOR_WORDS.contains(&&*self.word)
    }

    /// Whether `text` has this word but for one typo. Numbers must be right.
    pub fn has_typo_in(&self, text: Text<'_>) -> bool {
        if let Some([name, number]) = self.halves.as_deref() {
            return name.has_typo_in(text) && number.find_in_title(text.title) == Some(Match::Word);
        }
        if self.letters < SHORTEST_TYPO || self.number.is_some() {
            return false;
        }
        let may_be_prefix = self.letters > SHORTEST_TYPO;
        let is_near = |word| is_one_edit_away(&self.word, word, may_be_prefix);
        words(text.title).any(is_near) || words(text.details).any(is_near)
    }
}

fn first_word(text: &str) -> &str {
    &text[..text.bytes().position(|byte| byte == b' ').unwrap_or(text.len())]
}

/// Like `split(' ')`, but quicker for words of a few letters.
fn words(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        if text.is_empty() {
            return None;
        }
        let word = first_word(text);
        text = text.get(word.len() + 1..).unwrap_or_default();
        Some(word)
    })
}

/// Whether `typed` runs over the first words of `title`, taking from each the whole word, its
/// number or its initial. It never goes back, so no title can make it slow.
fn abbreviates(mut typed: &str, title: &str) -> bool {
    // One initial and a few letters would fit too many titles: "sta" for "Super Tank".
    let mut may_end_freely = false;
    for (index, word) in words(title).enumerate() {
        let is_same_number = |text| number(text).is_some_and(|value| number(word) == Some(value));
        if may_end_freely && (word.starts_with(typed) || is_same_number(typed)) {
            return true;
        }
        let (digits, after_digits) = split_digits(typed);
        let initial = word.chars().next().filter(|initial| !initial.is_ascii_digit());
        if is_same_number(digits) {
            typed = after_digits;
        } else if let Some(rest) = typed.strip_prefix(word) {
            typed = rest;
            may_end_freely = true;
        } else if let Some(rest) = initial.and_then(|initial| typed.strip_prefix(initial)) {
            typed = rest;
            may_end_freely = index > 0;
        } else if index == 0 || !MINOR_WORDS.contains(&word) {
            return false;
        }
        if typed.is_empty() {
            return true;
        }
    }
    false
}

/// Whether one change, or one swap of neighbours, turns `typed` into `word`, or into its start if
/// `may_be_prefix`.
fn is_one_edit_away(typed: &str, word: &str, may_be_prefix: bool) -> bool {
    // One letter takes at most four bytes, and in most titles one.
    if word.len() + if typed.is_ascii() { 1 } else { 4 } < typed.len() {
        return false;
    }
    let same = typed.chars().zip(word.chars()).take_while(|(a, b)| a == b);
    let same: usize = same.map(|(letter, _)| letter.len_utf8()).sum();
    let fits = |typed: &str, word: &str| {
        let mut letters = word.bytes();
        typed.bytes().all(|byte| letters.next() == Some(byte))
            && (may_be_prefix || letters.next().is_none())
    };
    let typed = &typed[same..];
    let word = &word[same..];
    let (typed_letter, typed_rest) = split_letter(typed);
    let (word_letter, word_rest) = split_letter(word);
    let (typed_second, typed_end) = split_letter(typed_rest);
    let (word_second, word_end) = split_letter(word_rest);
    let is_swap = typed_letter == word_second && typed_second == word_letter;
    fits(typed_rest, word_rest)
        || fits(typed_rest, word)
        || fits(typed, word_rest)
        || is_swap && fits(typed_end, word_end)
}

fn split_letter(text: &str) -> (Option<char>, &str) {
    let mut letters = text.chars();
    (letters.next(), letters.as_str())
}
