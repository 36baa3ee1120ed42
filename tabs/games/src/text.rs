//! Titles and other text, made fit to show, sort and search.

use tab_contracts::title_key;

/// A title prepared for sorting and searching.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SearchKey {
    /// With numbers padded, so that 2 comes before 10.
    order: Box<str>,
    pub words: Box<str>,
    /// Lets "halflife" find Half-Life.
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

/// [`title_key`], and also the letters whose stroke or ligature Unicode does not decompose.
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
