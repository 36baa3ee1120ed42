//! Which part of a line of Markdown is the title, and which the link.

use std::ops::Range;

use super::blocks::Text;
use crate::import::line::{self, Parts};
use crate::import::list;
use crate::model::steam_appid_in;

/// What links are called when they do not name a game.
const LINK_WORDS: &str = "link url here on steam gog epic itch store shop page site website trailer \
    video review buy info wiki";

/// A Steam page says which game it is, so it beats a trailer or a review.
pub fn best_link(text: &Text) -> Option<&str> {
    let addresses = || text.links.iter().map(|(_, address)| address.as_str());
    (addresses().find(|it| steam_appid_in(it).is_some()))
        .or(addresses().find(|it| line::is_link(it)))
}

pub fn parts_of(text: &Text) -> Parts {
    let plain = text.plain.as_str();
    let label = text.links.iter().map(|(label, _)| label).find(|label| !label.is_empty());
    let is_address = |label: &Range<usize>| line::is_link(&plain[label.clone()]);
    let names_game = |label: &Range<usize>| {
        let (before, key) =
            (plain[..label.start].trim_end(), tab_contracts::title_key(&plain[label.clone()]));
        let is_generic = key.split(' ').all(|word| LINK_WORDS.split(' ').any(|it| it == word));
        !before.contains(char::is_alphanumeric)
            || (before.ends_with(char::is_lowercase) && !before.contains(' ') && !is_generic)
    };
    let link = best_link(text).unwrap_or("");
    let mut parts = match (label, text.bold_end) {
        (Some(label), _) if is_address(label) => Parts::of(plain),
        // `[Hades](…) is great` or `Buy [Hades](…)`, unlike `Hades ([Steam](…))`.
        (Some(label), _) if names_game(label) => {
            Parts::around(&plain[label.clone()], link, &plain[label.end..])
        }
        (Some(label), _) => Parts::around(&plain[..label.start], link, &plain[label.end..]),
        (None, Some(end)) if plain[end..].trim_start().starts_with(['-', '–', '—', ':', '(']) => {
            Parts::around(&plain[..end], link, &plain[end..])
        }
        (None, _) => Parts::of(list::without_bullet(plain.trim_start())),
    };
    if parts.link.is_empty() {
        parts.link = match link {
            "" => Parts::of(&parts.remark).link,
            link => link.to_owned(),
        };
    }
    parts
}
