//! Wording shared by the tab, the cards and the command line.

use jiff::Timestamp;
use std::borrow::Cow;
use unicode_normalization::{UnicodeNormalization as _, is_nfkc};

/// `1234567` as `1,234,567`.
pub fn grouped(number: usize) -> String {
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

/// `1 game`, `2 games`.
pub fn counted(count: usize, noun: &str) -> String {
    let plural = if count == 1 { "" } else { "s" };
    format!("{} {noun}{plural}", grouped(count))
}

/// A user's value on one line, cut short so that it cannot flood a message.
pub fn shortened(value: &str) -> String {
    const SHOWN: usize = 60;
    let printable = |c: char| if c.is_control() { ' ' } else { c };
    let shown: String = value.chars().take(SHOWN).map(printable).collect();
    let cut = value.chars().nth(SHOWN).map_or("", |_| "…");
    shown + cut
}

pub fn quoted(value: &str) -> String {
    format!("“{}”", shortened(value))
}

/// With full-width digits and special spaces as their plain forms.
pub fn narrowed(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || is_nfkc(text) { text.into() } else { text.nfkc().collect() }
}

/// How long ago `then` was, in its largest unit.
pub fn age(then: Timestamp, now: Timestamp) -> String {
    let minutes = usize::try_from((now.as_second() - then.as_second()) / 60).unwrap_or(0);
    match minutes {
        0 => "just now".to_owned(),
        1..60 => format!("{} ago", counted(minutes, "minute")),
        60..1440 => format!("{} ago", counted(minutes / 60, "hour")),
        _ => format!("{} ago", counted(minutes / 1440, "day")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_are_grouped_and_pluralised() {
        assert_eq!(counted(1, "game"), "1 game");
        assert_eq!(counted(100, "game"), "100 games");
        assert_eq!(counted(1_234_567, "row"), "1,234,567 rows");
    }

    #[test]
    fn an_age_uses_its_largest_unit_and_survives_a_clock_set_back() {
        let after = |seconds| age(Timestamp::UNIX_EPOCH, Timestamp::constant(seconds, 0));
        assert_eq!(after(-500), "just now");
        assert_eq!(after(3599), "59 minutes ago");
        assert_eq!(after(3600), "1 hour ago");
        assert_eq!(after(3 * 86_400), "3 days ago");
    }
}
