//! Normalizes game titles for comparison.

use unicode_normalization::UnicodeNormalization as _;

/// Normalizes a game's title, so that two stores' spellings compare equal.
///
/// Case, accents, punctuation and trademark signs are dropped. Numbers are kept, so that a sequel
/// has a different key.
///
/// ```
/// use tab_contracts::title_key;
/// assert_eq!(title_key("Pokémon™: GO"), title_key("pokemon go"));
/// assert_ne!(title_key("Portal"), title_key("Portal 2"));
/// ```
pub fn title_key(title: &str) -> String {
    // Trademark signs are removed first, because Unicode decomposition turns ™ into the letters TM.
    let letters = title.chars().filter(|c| !matches!(c, '™' | '®' | '©' | '℠' | '\'' | '’'));
    let key = if title.is_ascii() {
        join_words(letters.map(|c| c.to_ascii_lowercase()), title.len())
    } else {
        join_words(letters.nfkd().flat_map(char::to_lowercase), title.len())
    };
    if key.is_empty() { title.trim().to_owned() } else { key }
}

/// Drops accents, and replaces each run of spaces and punctuation between words with one space.
fn join_words(letters: impl Iterator<Item = char>, capacity: usize) -> String {
    let mut key = String::with_capacity(capacity);
    for c in letters {
        match c {
            // Only Latin-style accents are dropped, because the voicing marks of Japanese kana
            // distinguish words.
            '\u{300}'..='\u{36f}' => {}
            '+' | '#' => key.push(c),
            c if c.is_alphanumeric() || unicode_normalization::char::is_combining_mark(c) => {
                key.push(c);
            }
            _ if key.is_empty() || key.ends_with(' ') => {}
            _ => key.push(' '),
        }
    }
    key.truncate(key.trim_end().len());
    key
}
