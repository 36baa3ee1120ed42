//! Prepares an item once, so that each keystroke can reject most items without reading them.

use super::fold;
use super::numerals::number;
use super::spelling::words;

/// An item of a list, prepared for [`Query::search`](super::Query::search).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SearchKey {
    /// The folded title and details, with a space before each and at the end.
    text: Box<str>,
    title_end: usize,
    pub(super) title_letters: Letters,
    pub(super) title_initials: Letters,
    pub(super) detail_letters: Letters,
    /// The [`number_bit`] of each number in the title.
    numbers: u64,
}

impl SearchKey {
    /// `details` are other names by which the item can be found, such as its author or its tags.
    pub fn new(title: &str, details: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let mut text = format!(" {}", fold(title));
        let title_end = text.len();
        for detail in details {
            text.push(' ');
            text.push_str(&fold(detail.as_ref()));
        }
        text.push(' ');
        let title = &text[1..title_end];
        let details = &text[title_end..];
        Self {
            title_end,
            title_letters: Letters::of(title.bytes()),
            title_initials: Letters::of(words(title).filter_map(|word| word.bytes().next())),
            detail_letters: Letters::of(details.bytes()),
            numbers: numbers_in(title).fold(0, |bits, value| bits | number_bit(value)),
            text: text.into(),
        }
    }

    /// A key for an item that has no details.
    pub fn of_title(title: &str) -> Self {
        Self::new(title, [""; 0])
    }

    pub(super) fn title(&self) -> &str {
        &self.text[1..self.title_end]
    }

    /// The title with a space at each end, so that every word can be searched for with its gaps.
    pub(super) fn spaced_title(&self) -> &str {
        &self.text[..=self.title_end]
    }

    /// The details, with a space at each end.
    pub(super) fn details(&self) -> &str {
        &self.text[self.title_end..]
    }

    pub(super) fn has_numbers(&self) -> bool {
        self.numbers != 0
    }

    pub(super) fn has_number(&self, value: u32) -> bool {
        self.numbers & number_bit(value) != 0
    }
}

/// Larger numbers are only ever written in digits, so they are found as text.
fn number_bit(value: u32) -> u64 {
    1_u64.checked_shl(value).unwrap_or(0)
}

fn numbers_in(title: &str) -> impl Iterator<Item = u32> {
    // At the start of a title these are a word or a letter: "I Am Bread", "X-COM".
    let rest = ["i ", "v ", "x "].iter().find_map(|letter| title.strip_prefix(letter));
    words(rest.unwrap_or(title)).filter_map(number)
}

/// A set of bytes. Those outside ASCII share bits, so it proves only that a byte is absent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Letters(u64);

impl Letters {
    pub fn of(bytes: impl Iterator<Item = u8>) -> Self {
        let bit = |byte: u8| match byte {
            b'a'..=b'z' => byte - b'a',
            b'0'..=b'9' => byte - b'0' + 26,
            _ => byte % 28 + 36,
        };
        Self(bytes.fold(0, |bits, byte| bits | 1 << bit(byte)))
    }

    /// The number of `others` that this set lacks.
    pub fn lacks(self, others: Self) -> u32 {
        (others.0 & !self.0).count_ones()
    }

    pub fn shares(self, others: Self) -> bool {
        self.0 & others.0 != 0
    }

    pub fn has_all(self, others: Self) -> bool {
        others.0 & !self.0 == 0
    }
}
