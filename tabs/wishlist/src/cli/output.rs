//! Builds command output, and escapes it so that users' text cannot control the terminal.

use std::fmt::Write as _;
use tab_sdk::prelude::CommandOutput;

/// The output of a command that succeeded and prints one line.
pub fn success_line(line: &str) -> CommandOutput {
    CommandOutput::new(0, format!("{line}\n"), "")
}

/// Replaces control characters and text direction overrides with escapes such as `\u202e`.
///
/// This is safe for JSON: such characters occur only inside strings, where the escape means the
/// same character.
pub fn escape_for_terminal(text: &str) -> String {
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
