//! Compares a typed word with the words of a title: as their abbreviation, or with a typo.

use super::numerals::{number, split_digits};

/// Words that people leave out of initials, or add to a title that lacks them.
pub const MINOR_WORDS: [&str; 4] = ["a", "and", "of", "the"];

pub fn first_word(text: &str) -> &str {
    &text[..text.bytes().position(|byte| byte == b' ').unwrap_or(text.len())]
}

/// Like `split(' ')`, but quicker for words of a few letters.
pub fn words(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        if text.is_empty() {
            return None;
        }
        let word = first_word(text);
        text = text.get(word.len() + 1..).unwrap_or_default();
        Some(word)
    })
}

/// Like [`str::strip_prefix`], but quicker when the first letters already differ.
fn strip_prefix<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    let mut letters = text.bytes();
    prefix.bytes().all(|byte| letters.next() == Some(byte)).then(|| &text[prefix.len()..])
}

/// Whether `typed` runs over the first words of `title`, taking from each the whole word, its
/// number or its initial. It never goes back, so no title can make it slow.
pub fn abbreviates(mut typed: &str, title: &str) -> bool {
    // One initial and a few letters would fit too many titles: "sta" for "Super Tank".
    let mut may_end_freely = false;
    for (index, word) in words(title).enumerate() {
        let is_same_number = |text| number(text).is_some_and(|value| number(word) == Some(value));
        if may_end_freely && (strip_prefix(word, typed).is_some() || is_same_number(typed)) {
            return true;
        }
        let (digits, after_digits) = split_digits(typed);
        let initial = word.chars().next().filter(|initial| !initial.is_ascii_digit());
        if is_same_number(digits) {
            typed = after_digits;
        } else if let Some(rest) = strip_prefix(typed, word) {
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
pub fn is_one_edit_away(typed: &str, word: &str, may_be_prefix: bool) -> bool {
    let same = typed.chars().zip(word.chars()).take_while(|(a, b)| a == b);
    let same: usize = same.map(|(letter, _)| letter.len_utf8()).sum();
    let fits = |typed: &str, word: &str| {
        strip_prefix(word, typed).is_some_and(|rest| may_be_prefix || rest.is_empty())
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

pub fn split_letter(text: &str) -> (Option<char>, &str) {
    let mut letters = text.chars();
    (letters.next(), letters.as_str())
}
