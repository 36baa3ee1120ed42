//! Finds the title and the link in a line of Markdown.

use std::ops::Range;

use super::blocks::Text;
use crate::import::line::{self, LineParts};
use crate::import::list;
use crate::model::steam_appid_from_link;

/// Words in link labels that do not name a game.
const LINK_WORDS: &str = "link url here on steam gog epic itch store shop page site website trailer \
    video review buy info wiki";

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
        let key = tab_contracts::title_key(&plain[label.clone()]);
        let is_generic = key.split(' ').all(|word| LINK_WORDS.split(' ').any(|it| it == word));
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
        (None, _) => LineParts::parse(list::without_bullet(plain.trim_start())),
    };
    if parts.link.is_empty() {
        parts.link = match link {
            "" => LineParts::parse(&parts.remark).link,
            link => link.to_owned(),
        };
    }
    parts
}
