//! Prepares titles for sorting, and for commands that name a game.

use sha2::{Digest as _, Sha256};
use tab_kit::text::fold;

/// A title prepared for sorting, and for commands that name a game.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SortKey {
    /// The words with numbers padded, so that 2 sorts before 10.
    order: Box<str>,
    /// The title after [`fold`].
    pub words: Box<str>,
}

impl SortKey {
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

pub fn sha256_hex(text: &str) -> String {
    Sha256::digest(text).iter().map(|byte| format!("{byte:02x}")).collect()
}
