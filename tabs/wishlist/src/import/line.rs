//! Splits one line of a list into a title and an optional price, link and remark.

use super::label::Label;
use super::vocabulary::Topic;
use super::{amount, date, prose};
use crate::model::steam_appid_from_link;

/// The characters that people put between a title and the rest of the line.
const DELIMITERS: [char; 12] = [' ', '\t', ',', ';', '|', ':', '-', '–', '—', '=', '→', '·'];
/// The maximum length of a price.
const PRICE_BYTES: usize = 24;

/// The parts of one line. A missing part is empty.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct LineParts {
    pub title: String,
    pub price: String,
    pub link: String,
    pub remark: String,
    /// Whether the title was in quotation marks, as in a cell that a spreadsheet wrote.
    pub was_quoted: bool,
}

impl LineParts {
    pub fn parse(line: &str) -> Self {
        match split_at_link(line.trim()) {
            Some((before, link, after)) => Self::from_link_sides(before, link, after),
            None => Self::from_link_sides(line, "", ""),
        }
    }

    /// Builds the parts from the text on either side of a link. The title comes from the first side
    /// that is not empty.
    pub fn from_link_sides(before: &str, link: &str, after: &str) -> Self {
        let mut before = before.trim();
        if !link.is_empty() {
            before = before.trim_end_matches(|c| DELIMITERS.contains(&c) || "([<>".contains(c));
        }
        let after =
            after.trim_start_matches(|c| DELIMITERS.contains(&c) || ")]>#".contains(c)).trim();
        let aside = after.strip_prefix('(').and_then(|it| it.strip_suffix(')'));
        let (title, remark) = match aside {
            _ if !before.is_empty() => (before, after),
            // After a link, brackets hold a remark. Only a Steam link is certain to be a game's.
            Some(aside) if !link.is_empty() && steam_appid_from_link(link).is_none() => ("", aside),
            Some(aside) if !link.is_empty() => (aside, ""),
            _ => (after, ""),
        };
        let (title, price, remark) = match split_at_price(title) {
            Some((title, price)) => (title, price, remark),
            None if is_price(strip_parentheses(remark)) => (title, strip_parentheses(remark), ""),
            None => (title, "", remark),
        };
        let (title, remark) = match title.split_once('\t').or_else(|| split_at_remark(title)) {
            Some((title, rest)) if remark.is_empty() => (title.trim(), rest.trim()),
            _ => (title, remark),
        };
        let unquoted = unquote(title);
        Self {
            was_quoted: unquoted != title,
            title: unquoted,
            price: price.to_owned(),
            link: link.to_owned(),
            remark: remark.to_owned(),
        }
    }
}

/// Splits off a status, a platform or a remark, as in `Hades (owned)`, `Hades [PS5]` or `Hades -
/// wait for a sale`, but not a subtitle or a year.
fn split_at_remark(text: &str) -> Option<(&str, &str)> {
    const MAX_TITLE_BYTES: usize = 200;
    let spaces = text.match_indices(' ').take_while(|(at, _)| *at < MAX_TITLE_BYTES);
    spaces.map(|(at, _)| (&text[..at], &text[at + 1..])).find_map(|(title, rest)| {
        let is_remark = |text: &str| {
            is_status(text)
                || (text.contains(['-', '/', '.']) && date::is_date(text))
                || (title.contains(char::is_uppercase) && prose::is_trailing_remark(text))
        };
        if let Some(remark) = ["- ", "– ", "— ", "-- "].iter().find_map(|it| rest.strip_prefix(it))
        {
            return is_remark(remark).then_some((title, remark));
        }
        let (aside, after) = rest.strip_prefix(['(', '['])?.split_once([')', ']'])?;
        let is_platform = Label::parse_whole(aside).is_some_and(|it| it.topic == Topic::Category);
        let remark = if after.is_empty() { aside } else { rest };
        (is_platform || is_remark(aside)).then_some((title, remark))
    })
}

/// Whether a remark is only a status. `Complete` is more often a part of the title.
pub fn is_status(remark: &str) -> bool {
    let is_short_status = || {
        let word = tab_contracts::title_key(remark);
        ["done", "beat", "own", "own it", "have it", "got it", "abandoned"].contains(&word.as_str())
    };
    Label::parse_whole(remark)
        .is_some_and(|it| it.topic.is_status() && (!it.is_vague || is_short_status()))
}

fn strip_parentheses(text: &str) -> &str {
    text.trim_start_matches('(').trim_end_matches(')')
}

pub fn is_link(text: &str) -> bool {
    split_at_link(text).is_some_and(|(before, _, after)| before.is_empty() && after.is_empty())
}

fn split_at_link(line: &str) -> Option<(&str, &str, &str)> {
    const STARTS: [&str; 6] = [
        "https://",
        "http://",
        "www.",
        "store.steampowered.com/",
        "steamcommunity.com/",
        "steamdb.info/",
    ];
    if !line.contains('.') {
        return None;
    }
    let lower = line.to_ascii_lowercase();
    let start = STARTS.iter().filter_map(|start| lower.find(start)).min()?;
    let rest = &line[start..];
    let is_end = |c: char| c.is_whitespace() || "<>\"|,;".contains(c);
    let mut link = &rest[..rest.find(is_end).unwrap_or(rest.len())];
    link = link.trim_end_matches(['.', ']']);
    if !link.contains('(') {
        link = link.trim_end_matches(')');
    }
    let quote = |c| c == '"' && line[..start].ends_with('"');
    let before = line[..start].strip_suffix(quote).unwrap_or(&line[..start]);
    Some((before, link, rest[link.len()..].trim_start_matches(quote)))
}

/// Whether a text is an amount with a currency or with cents, unlike `2`, `2.8` or `Top 10`.
pub fn is_price(text: &str) -> bool {
    has_currency(text) || has_cents(text)
}

fn has_currency(text: &str) -> bool {
    let sign = text.trim_matches(|c: char| c.is_ascii_digit() || " .,-".contains(c));
    let is_word = sign.len() == 3 && sign.chars().any(|c| c.is_ascii_lowercase());
    if text.len() > PRICE_BYTES
        || sign.is_empty()
        || (is_word && !["eur", "usd", "zł"].contains(&sign))
    {
        return false;
    }
    match amount::parse(text, amount::PriceContext::default()) {
        Ok((_, currency)) => currency.is_some(),
        Err(error) => error.ambiguity.is_some(),
    }
}

fn has_cents(text: &str) -> bool {
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|it| it.is_ascii_digit());
    let parts = text.split_once(['.', ',']);
    parts.is_some_and(|(whole, cents)| is_digits(whole) && is_digits(cents) && cents.len() == 2)
}

/// Splits off a trailing price, as in `Hades, 9.99` or `Hades - 9,99 €`, but not `Evangelion:
/// 1.11`.
fn split_at_price(text: &str) -> Option<(&str, &str)> {
    let near_end = text.char_indices().filter(|(at, _)| at + PRICE_BYTES >= text.len());
    near_end.filter(|(_, c)| DELIMITERS.contains(c) || *c == '(').find_map(|(at, delimiter)| {
        let title = text[..at].trim_end_matches(DELIMITERS);
        let price = strip_parentheses(text[at + delimiter.len_utf8()..].trim());
        let is_cell = ",;|\t".contains(delimiter);
        // In `Portal 2 100 €`, the space does not group digits.
        let starts_with_sequel = delimiter == ' '
            && price.split_once(' ').is_some_and(|(first, rest)| {
                first.ends_with(char::is_numeric) && rest.starts_with(char::is_numeric)
            });
        let fits = has_currency(price) || (is_cell && has_cents(price));
        (fits && !starts_with_sequel && !title.is_empty()).then_some((title, price))
    })
}

/// Whether the cells look like Steam app ids. Games' ids are multiples of ten, and have been above
/// 100,000 for years. That sets them apart from prices and years.
pub fn are_app_ids<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let numbers: Option<Vec<u32>> = cells.map(|cell| cell.parse().ok()).collect();
    numbers.is_some_and(|numbers| {
        let in_tens = numbers.iter().filter(|it| *it % 10 == 0).count();
        in_tens * 4 > numbers.len() * 3 && numbers.iter().any(|it| *it >= 100_000 && it % 1000 != 0)
    })
}

/// Splits a line that consists only of several Steam app ids.
pub fn app_ids(line: &str) -> Option<Vec<&str>> {
    let ids: Vec<_> = line.split([',', ';', ' ']).filter(|it| !it.is_empty()).collect();
    (ids.len() > 1 && are_app_ids(ids.iter().copied())).then_some(ids)
}

/// Removes the quotation marks that a spreadsheet puts around a whole cell.
pub fn unquote(line: &str) -> String {
    let inner = line.strip_prefix('"').and_then(|it| it.strip_suffix('"'));
    match inner.filter(|inner| !inner.replace("\"\"", "").contains('"')) {
        Some(inner) => inner.replace("\"\"", "\""),
        None => line.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_split_into_title_price_link_and_remark() {
        let link = "https://example.org/a";
        for (line, expected) in [
            ("Hades - https://example.org/a", ["Hades", "", link, ""]),
            ("Hades (https://example.org/a) co-op?", ["Hades", "", link, "co-op?"]),
            ("https://example.org/a\tHades", ["Hades", "", link, ""]),
            ("Hades: <https://example.org/a> $5", ["Hades", "$5", link, ""]),
            ("Papers, Please, 9,99 €", ["Papers, Please", "9,99 €", "", ""]),
            ("\"Papers, Please\",9.99", ["Papers, Please", "9.99", "", ""]),
            ("Portal 2 100 kr", ["Portal 2", "100 kr", "", ""]),
            ("Tunic (£12)", ["Tunic", "£12", "", ""]),
        ] {
            let parts = LineParts::parse(line);
            assert_eq!([parts.title, parts.price, parts.link, parts.remark], expected, "{line}");
        }
    }

    #[test]
    fn numbers_in_titles_are_no_prices() {
        for title in
            ["Evangelion: 1.11", "Warhammer 40,000", "Hits - Top 10", "Mega Man X", "R-Type 2"]
        {
            assert_eq!(LineParts::parse(title).title, title);
        }
    }
}
