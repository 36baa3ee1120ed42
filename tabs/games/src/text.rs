//! Normalises titles and other text for display, sorting and searching.

use sha2::{Digest as _, Sha256};
use tab_contracts::title_key;

/// A title prepared for sorting and searching.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SearchKey {
    /// The words with numbers padded, so that 2 sorts before 10.
    order: Box<str>,
    /// The title after [`fold`].
    pub words: Box<str>,
    /// The words without spaces, so that "halflife" finds Half-Life.
    pub joined: Box<str>,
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
}

/// Many search keys in one contiguous buffer.
///
/// A search reads the buffer in order, which is faster than following a pointer for every game.
#[derive(Default)]
pub struct SearchKeyBuffer {
    text: Vec<u8>,
    /// The lengths of each key's `words` and `joined`.
    lengths: Vec<(usize, usize)>,
}

impl SearchKeyBuffer {
    pub fn new<'a>(keys: impl Iterator<Item = &'a SearchKey>) -> Self {
        let mut block = Self::default();
        for key in keys {
            block.text.extend_from_slice(key.words.as_bytes());
            block.text.extend_from_slice(key.joined.as_bytes());
            block.lengths.push((key.words.len(), key.joined.len()));
        }
        block
    }

    /// Each key's `words` and `joined`.
    pub fn iter(&self) -> impl Iterator<Item = (&[u8], &[u8])> {
        let mut rest = &self.text[..];
        self.lengths.iter().map(move |&(words, joined)| {
            let key;
            (key, rest) = rest.split_at(words + joined);
            key.split_at(words)
        })
    }
}

/// Normalises text for searching. It applies [`title_key`], and then replaces the letters whose
/// stroke or ligature Unicode does not decompose.
pub fn fold(text: &str) -> String {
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

/// Trims `text` and turns each run of white space and control characters into one space.
pub fn one_line(text: &str) -> String {
    let words = text.split(|c: char| c.is_whitespace() || c.is_control());
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

/// Escapes control, invisible and direction-changing characters, so that the user can see every
/// character of `text`.
pub fn escape_invisible(text: &str) -> String {
    // These characters count as letters, but draw nothing.
    const FILLERS: [char; 5] = ['\u{115f}', '\u{1160}', '\u{2800}', '\u{3164}', '\u{ffa0}'];
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            ' '..='~' => shown.push(c),
            _ if FILLERS.contains(&c) => shown.extend(c.escape_unicode()),
            _ => shown.extend(c.escape_debug()),
        }
    }
    shown
}

pub fn sha256_hex(text: &str) -> String {
    Sha256::digest(text).iter().map(|byte| format!("{byte:02x}")).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn invisible_characters_are_escaped() {
        assert_eq!(
            super::escape_invisible("é 'a\\b'\n\u{1b}[2K\u{202e}\u{200b}\u{a0}\u{3164}"),
            r"é 'a\b'\n\u{1b}[2K\u{202e}\u{200b}\u{a0}\u{3164}"
        );
    }
}
