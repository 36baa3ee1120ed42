//! Finds the title and the link in a line of Markdown.

use std::ops::Range;

use super::blocks::Text;
use crate::import::detail::{Detail, is_link_label};
use crate::import::field::Field;
use crate::import::line::{self, LineParts};
use crate::import::marks;
use crate::model::steam_appid_from_link;

/// Prefers a link to a Steam page, which identifies the game, to a trailer or a review.
pub fn preferred_link(text: &Text) -> Option<&str> {
    let addresses = || text.links.iter().map(|(_, address)| address.as_str());
    addresses()
        .find(|it| steam_appid_from_link(it).is_some())
        .or(addresses().find(|it| line::is_link(it)))
}

pub fn split_line(text: &Text) -> LineParts {
    let plain = text.plain.as_str();
    let label = text.links.iter().map(|(label, _)| label).find(|label| !label.is_empty());
    let is_address = |label: &Range<usize>| line::is_link(&plain[label.clone()]);
    let names_game = |label: &Range<usize>| {
        let before = plain[..label.start].trim_end();
        let is_generic = is_link_label(&plain[label.clone()]);
        !before.contains(char::is_alphanumeric)
            || (before.ends_with(char::is_lowercase) && !before.contains(' ') && !is_generic)
    };
    let link = preferred_link(text).unwrap_or("");
    let mut parts = match (label, text.bold_end) {
        (Some(label), _) if is_address(label) => LineParts::parse(plain),
        // The label is the title in `[Hades](…) is great` and `Buy [Hades](…)`, but not in `Hades
        // ([Steam](…))`.
        (Some(label), _) if names_game(label) => {
            LineParts::from_link_sides(&plain[label.clone()], link, &plain[label.end..])
        }
        (Some(label), _) => {
            LineParts::from_link_sides(&plain[..label.start], link, &plain[label.end..])
        }
        (None, Some(end)) if plain[end..].trim_start().starts_with(['-', '–', '—', ':', '(']) => {
            LineParts::from_link_sides(&plain[..end], link, &plain[end..])
        }
        (None, _) => LineParts::parse(marks::strip(plain.trim()).1),
    };
    if parts.link.is_empty() {
        parts.link = match link {
            "" => LineParts::parse(&parts.remark).link,
            link => link.to_owned(),
        };
    }
    parts
}

/// Reads a line that only describes a game: a named value, a price, or a link without a title.
pub fn detail(text: &Text) -> Option<Detail<'_>> {
    let plain = text.plain.trim();
    let link = preferred_link(text);
    if line::is_price(plain) {
        return Some(Detail { field: Some(Field::Price), value: plain });
    }
    if line::is_link(plain) || (link.is_some() && (plain.is_empty() || is_link_label(plain))) {
        return Some(Detail { field: Some(Field::Link), value: link.unwrap_or(plain) });
    }
    let key = plain.split_once(':').map(|(key, _)| key);
    let starts_with_link =
        text.links.iter().any(|(label, _)| label.start == 0 && !label.is_empty());
    match link {
        _ if starts_with_link => None,
        Some(value) if key.is_some_and(is_link_label) => {
            Some(Detail { field: Some(Field::Link), value })
        }
        _ => Detail::parse(plain),
    }
}
