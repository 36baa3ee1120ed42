//! Makes text that someone else wrote safe to print.

use std::fmt::Write as _;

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
