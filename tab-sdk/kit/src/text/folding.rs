//! Reduces text to what matters for comparing it.

use unicode_normalization::UnicodeNormalization as _;

/// Normalises text for searching and sorting. It applies [`normalize`], and then replaces the
/// letters whose stroke or ligature Unicode does not decompose.
///
/// Do not store the result: later versions may fold more letters.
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
    let key = normalize(text);
    if key.is_ascii() {
        return key;
    }
    PLAIN.iter().fold(key, |key, (letter, plain)| key.replace(*letter, plain))
}

/// Drops case, accents, punctuation and trademark signs, so that two spellings of a name compare
/// equal. Text that has nothing else is only trimmed.
pub fn normalize(text: &str) -> String {
    // Trademark signs are removed first, because Unicode decomposition turns ™ into the letters TM.
    let letters = text.chars().filter(|c| !matches!(c, '™' | '®' | '©' | '℠' | '\'' | '’'));
    let key = if text.is_ascii() {
        join_words(letters.map(|c| c.to_ascii_lowercase()), text.len())
    } else {
        join_words(letters.nfkd().flat_map(char::to_lowercase), text.len())
    };
    if key.is_empty() { text.trim().to_owned() } else { key }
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
