//! Keeps users' text from acting on the terminal.

use std::fmt::Write as _;

/// Spells out control characters and those that change the direction of text, as `\u202e`.
///
/// In JSON they occur only within strings, where the escape stands for the same character.
pub fn escaped(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        let is_directional = matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}')
            || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{206f}');
        if is_directional || (c.is_control() && c != '\n') {
            // Writing to a string cannot fail.
            let _ = write!(safe, "\\u{:04x}", u32::from(c));
        } else {
            safe.push(c);
        }
    }
    safe
}
