//! One line of a list: a title, and perhaps a price, a link and a remark.

use super::amount;

/// What people put between a title and what they say about it.
const JOINERS: [char; 12] = [' ', '\t', ',', ';', '|', ':', '-', '–', '—', '=', '→', '·'];
/// No price is written longer.
const PRICE_BYTES: usize = 24;

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Parts {
    pub title: String,
    pub price: String,
    pub link: String,
    pub remark: String,
    /// Whether the title stood in quotation marks, as a spreadsheet writes a cell.
    pub was_quoted: bool,
}

impl Parts {
    pub fn of(line: &str) -> Self {
        match split_at_link(line.trim()) {
            Some((before, link, after)) => Self::around(before, link, after),
            None => Self::around(line, "", ""),
        }
    }

    /// From the text on either side of a link. The title is the first of the two that has any.
    pub fn around(before: &str, link: &str, after: &str) -> Self {
        let mut before = before.trim();
        if !link.is_empty() {
            before = before.trim_end_matches(|c| JOINERS.contains(&c) || "([<>".contains(c));
        }
        let after = after.trim_start_matches(|c| JOINERS.contains(&c) || ")]>#".contains(c)).trim();
        let (title, remark) = if before.is_empty() { (after, "") } else { (before, after) };
        let (title, price, remark) = match split_at_price(title) {
            Some((title, price)) => (title, price, remark),
            None if is_price(unbracketed(remark)) => (title, unbracketed(remark), ""),
            None => (title, "", remark),
        };
        let (title, remark) = title
            .split_once('\t')
            .filter(|_| remark.is_empty())
            .map_or((title, remark), |(title, rest)| (title.trim(), rest.trim()));
        let unquoted = unquoted(title);
        Self {
            was_quoted: unquoted != title,
            title: unquoted,
            price: price.to_owned(),
            link: link.to_owned(),
            remark: remark.to_owned(),
        }
    }
}

fn unbracketed(text: &str) -> &str {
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
    match amount::parse(text, amount::Context::default()) {
        Ok((_, currency)) => currency.is_some(),
        Err(unreadable) => unreadable.question.is_some(),
    }
}

fn has_cents(text: &str) -> bool {
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|it| it.is_ascii_digit());
    let parts = text.split_once(['.', ',']);
    parts.is_some_and(|(whole, cents)| is_digits(whole) && is_digits(cents) && cents.len() == 2)
}

/// `Hades, 9.99` or `Hades - 9,99 €`, but not `Evangelion: 1.11`.
fn split_at_price(text: &str) -> Option<(&str, &str)> {
    let near_end = text.char_indices().filter(|(at, _)| at + PRICE_BYTES >= text.len());
    near_end.filter(|(_, c)| JOINERS.contains(c) || *c == '(').find_map(|(at, joiner)| {
        let title = text[..at].trim_end_matches(JOINERS);
        let price = unbracketed(text[at + joiner.len_utf8()..].trim());
        let is_cell = ",;|\t".contains(joiner);
        // In `Portal 2 100 €`, the space does not group digits.
        let starts_with_sequel = joiner == ' '
            && price.split_once(' ').is_some_and(|(first, rest)| {
                first.ends_with(char::is_numeric) && rest.starts_with(char::is_numeric)
            });
        let fits = has_currency(price) || (is_cell && has_cents(price));
        (fits && !starts_with_sequel && !title.is_empty()).then_some((title, price))
    })
}

/// Steam numbers its games in tens, and has been above 100,000 for years. Prices and years are not.
pub fn are_app_ids<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let numbers: Option<Vec<u32>> = cells.map(|cell| cell.parse().ok()).collect();
    numbers.is_some_and(|numbers| {
        let in_tens = numbers.iter().filter(|it| *it % 10 == 0).count();
        in_tens * 4 > numbers.len() * 3 && numbers.iter().any(|it| *it >= 100_000 && it % 1000 != 0)
    })
}

/// The numbers of a line that is nothing but several Steam app ids.
pub fn app_ids(line: &str) -> Option<Vec<&str>> {
    let ids: Vec<_> = line.split([',', ';', ' ']).filter(|it| !it.is_empty()).collect();
    (ids.len() > 1 && are_app_ids(ids.iter().copied())).then_some(ids)
}

/// Removes the quotation marks that a spreadsheet puts around a whole cell.
pub fn unquoted(line: &str) -> String {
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
            let parts = Parts::of(line);
            assert_eq!([parts.title, parts.price, parts.link, parts.remark], expected, "{line}");
        }
    }

    #[test]
    fn numbers_in_titles_are_no_prices() {
        for title in
            ["Evangelion: 1.11", "Warhammer 40,000", "Hits - Top 10", "Mega Man X", "R-Type 2"]
        {
            assert_eq!(Parts::of(title).title, title);
        }
    }
}
