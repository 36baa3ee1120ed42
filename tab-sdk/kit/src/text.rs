//! Searches text the way people type it, and escapes text that someone else wrote.
//!
//! ```
//! use tab_kit::text::Query;
//! assert!(Query::new("olow").matches("Ołów"));
//! ```

use memchr::memmem::Finder;
use std::fmt::Write as _;
use unicode_normalization::UnicodeNormalization as _;

/// The words that the user typed, prepared for matching against many texts.
pub struct Query(Vec<Finder<'static>>);

impl Query {
    /// An empty query matches everything.
    pub fn new(typed: &str) -> Self {
        Self(fold(typed).split_whitespace().map(|word| Finder::new(word).into_owned()).collect())
    }

    /// Whether `text` contains every word, in any order. At the start of `text` a word may also
    /// run over gaps, so that "halflife" finds "Half-Life".
    pub fn matches(&self, text: &str) -> bool {
        self.matches_folded(&fold(text))
    }

    /// Like [`Self::matches`] for the result of [`fold`], which a long list should keep.
    pub fn matches_folded(&self, folded: &str) -> bool {
        self.0.iter().all(|word| {
            let mut letters = folded.bytes().filter(|byte| *byte != b' ');
            word.needle().iter().all(|byte| letters.next() == Some(*byte))
                || word.find(folded.as_bytes()).is_some()
        })
    }
}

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

/// Whether `c` can send a command to a terminal, start a line, or reorder the text around it.
pub fn is_control(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}')
        || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{206f}')
}

/// Trims `text`, and turns each run of white space and ASCII or Latin-1 control characters into one
/// space. Use it to tidy a title before storing it.
pub fn one_line(text: &str) -> String {
    let words = text.split(|c: char| c.is_whitespace() || c.is_control());
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

/// Escapes each [control character](is_control), as in `\n` and `\u{202e}`. The result is one line,
/// so it cannot pass for a second row of output.
pub fn escape_line(text: &str) -> String {
    let mut line = String::with_capacity(text.len());
    for c in text.chars() {
        if is_control(c) {
            line.extend(c.escape_default());
        } else {
            line.push(c);
        }
    }
    line
}

/// Escapes each [control character](is_control) of a command's whole output, except line breaks.
///
/// The notation is JSON's, as in `\u202e`, so output that is JSON keeps its meaning.
pub fn escape_output(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        if is_control(c) && c != '\n' {
            // Writing to a string cannot fail.
            _ = write!(safe, "\\u{:04x}", u32::from(c));
        } else {
            safe.push(c);
        }
    }
    safe
}

/// Like [`escape_line`], but also escapes characters that draw nothing. Use it where the user must
/// see every character, as in a command that they are asked to allow.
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_query_ignores_case_accents_strokes_and_the_order_of_words() {
        for (typed, text) in [
            ("olow", "Ołów"),
            ("STRASSE", "Die Straße"),
            ("go poke", "Pokémon™: GO"),
            ("halflife", "Half-Life 2"),
            ("", "anything"),
        ] {
            assert!(Query::new(typed).matches(text), "{typed} in {text}");
        }
        for (typed, text) in [("portal 2", "Portal"), ("flife", "Half-Life"), ("%", "Hades")] {
            assert!(!Query::new(typed).matches(text), "{typed} in {text}");
        }
    }

    #[test]
    fn every_way_of_escaping_covers_the_same_control_characters() {
        let controls: String = ('\0'..='\u{2fff}').filter(|c| is_control(*c)).collect();
        assert!(!escape_line(&controls).contains(is_control));
        assert!(!escape_invisible(&controls).contains(is_control));
        assert_eq!(escape_output(&controls).matches(is_control).collect::<String>(), "\n");
    }

    #[test]
    fn escaped_json_keeps_its_meaning() {
        let title = "Ha\u{202e}des\u{9b}\n";
        let json = escape_output(&serde_json::to_string(title).unwrap());
        assert!(json.is_ascii());
        assert_eq!(serde_json::from_str::<String>(&json).unwrap(), title);
    }

    #[test]
    fn invisible_characters_are_escaped() {
        assert_eq!(
            escape_invisible("é 'a\\b'\n\u{1b}[2K\u{202e}\u{200b}\u{a0}\u{3164}"),
            r"é 'a\b'\n\u{1b}[2K\u{202e}\u{200b}\u{a0}\u{3164}"
        );
    }
}
