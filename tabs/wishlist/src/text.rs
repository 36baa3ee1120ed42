//! Text formatting shared by the tab, the cards and the command line.

use jiff::Timestamp;
use std::borrow::Cow;
use unicode_normalization::{UnicodeNormalization as _, is_nfkc};

/// Formats `1234567` as `1,234,567`.
pub fn format_number(number: usize) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// Formats a count with its noun: `1 game`, `2 games`.
pub fn format_count(count: usize, noun: &str) -> String {
    let plural = if count == 1 { "" } else { "s" };
    format!("{} {noun}{plural}", format_number(count))
}

/// Puts a user's value on one line and truncates it, so that it cannot flood a message.
pub fn truncate_for_display(value: &str) -> String {
    const MAX_CHARS: usize = 60;
    let printable = |c: char| if c.is_control() { ' ' } else { c };
    let mut shown: String = value.chars().take(MAX_CHARS).map(printable).collect();
    if value.chars().nth(MAX_CHARS).is_some() {
        shown.push('…');
    }
    shown
}

/// Truncates a user's value and puts it in quotation marks.
pub fn quoted(value: &str) -> String {
    format!("“{}”", truncate_for_display(value))
}

/// Replaces full-width digits, special spaces and the like with their plain forms.
pub fn normalize_nfkc(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || is_nfkc(text) { text.into() } else { text.nfkc().collect() }
}

/// How long ago `then` was, in its largest unit.
pub fn format_age(then: Timestamp, now: Timestamp) -> String {
    let minutes = usize::try_from((now.as_second() - then.as_second()) / 60).unwrap_or(0);
    match minutes {
        0 => "just now".to_owned(),
        1..60 => format!("{} ago", format_count(minutes, "minute")),
        60..1440 => format!("{} ago", format_count(minutes / 60, "hour")),
        _ => format!("{} ago", format_count(minutes / 1440, "day")),
    }
}

/// Like [`format_age`], for a table's cell: `5 min`, `3 h`, `2 d`.
pub fn format_short_age(then: Timestamp, now: Timestamp) -> String {
    match now.duration_since(then).as_mins().max(0) {
        minutes @ 0..60 => format!("{minutes} min"),
        minutes @ 60..1440 => format!("{} h", minutes / 60),
        minutes => format!("{} d", minutes / 1440),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_are_grouped_and_pluralised() {
        assert_eq!(format_count(1, "game"), "1 game");
        assert_eq!(format_count(100, "game"), "100 games");
        assert_eq!(format_count(1_234_567, "row"), "1,234,567 rows");
    }

    #[test]
    fn an_age_uses_its_largest_unit_and_survives_a_clock_set_back() {
        let after = |seconds| format_age(Timestamp::UNIX_EPOCH, Timestamp::constant(seconds, 0));
        assert_eq!(after(-500), "just now");
        assert_eq!(after(3599), "59 minutes ago");
        assert_eq!(after(3600), "1 hour ago");
        assert_eq!(after(3 * 86_400), "3 days ago");
    }
}
