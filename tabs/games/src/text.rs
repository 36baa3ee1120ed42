//! Prepares titles for sorting and searching.

use sha2::{Digest as _, Sha256};
use tab_kit::text::fold;

/// A title prepared for sorting and searching.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SearchKey {
    /// The words with numbers padded, so that 2 sorts before 10.
    order: Box<str>,
    /// The title after [`fold`].
    pub words: Box<str>,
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
            words: words.into(),
        }
    }
}

/// Many results of [`tab_kit::text::search_key`] in one contiguous buffer.
///
/// A search reads the buffer in order, which is faster than following a pointer for every game.
#[derive(Default)]
pub struct SearchKeyBuffer {
    text: String,
    /// The length of each key.
    lengths: Vec<usize>,
}

impl SearchKeyBuffer {
    pub fn new<'a>(keys: impl Iterator<Item = &'a str>) -> Self {
        let mut block = Self::default();
        for key in keys {
            block.text.push_str(key);
            block.lengths.push(key.len());
        }
        block
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> + Clone {
        let mut rest = &self.text[..];
        self.lengths.iter().map(move |&length| {
            let words;
            (words, rest) = rest.split_at(length);
            words
        })
    }
}

pub fn sha256_hex(text: &str) -> String {
    Sha256::digest(text).iter().map(|byte| format!("{byte:02x}")).collect()
}
