//! Reads a line such as `Price: $9.99`, which describes the game above it.

use super::field::Field;
use super::headings::{self, Heading};
use super::label::Label;
use super::line::{self, LineParts};
use super::{cells, date};
use crate::model::Priority;

/// Keys of details that have no field, and go into the notes.
const OTHER_KEYS: &str = "release releases releasing developers publishers dev studio why reason \
    players mode modes metacritic score reviews length hltb playtime type format summary \
    originalprice regularprice saleprice lowestprice historicallow msrp cost about \
    erscheinungsdatum sortie lanzamiento lancamento";
/// Words by which a link is labelled, when the label is not the game's title.
const LINK_WORDS: &str = "link links url here on steam gog epic itch io store shop page site website \
    official homepage trailer video review buy info wiki view";
const MAX_KEY_BYTES: usize = 40;

/// A named value that belongs to a game.
#[derive(Debug, PartialEq, Eq)]
pub struct Detail<'a> {
    /// `None` if the whole line belongs in the notes.
    pub field: Option<Field>,
    pub value: &'a str,
}

impl<'a> Detail<'a> {
    /// The value must suit the key, because `Max: The Curse of Brotherhood` is a title.
    pub fn parse(line: &'a str) -> Option<Self> {
        let (key, value) = line.split_once([':', '：'])?;
        if key.len() > MAX_KEY_BYTES || value.starts_with("//") {
            return None;
        }
        let value = value.trim_start_matches(':').trim();
        let heading = Heading::new(key);
        let is_link = || !LineParts::parse(value).link.is_empty() || is_link_label(value);
        let is_price = || line::is_price(value) || value.parse::<u16>().is_ok();
        let known = headings::KNOWN.iter().find(|(_, keys)| heading.is_one_of(keys));
        let field = match known.map(|(field, _)| *field) {
            _ if is_link_label(key) && is_link() => Some(Field::Link),
            Some(Field::Title) if heading.is_one_of("games titles wishlist item") => return None,
            Some(Field::Title) if !value.is_empty() => Some(Field::Title),
            Some(field @ (Field::Target | Field::Price)) if is_price() => Some(field),
            Some(Field::SteamAppId) if value.parse::<u32>().is_ok() => Some(Field::SteamAppId),
            Some(Field::Priority) if value.parse::<Priority>().is_ok() => Some(Field::Priority),
            Some(Field::Added) if date::is_date(value) && heading.key.contains("add") => {
                Some(Field::Added)
            }
            Some(Field::Tags) if heading.key != "tag" => Some(Field::Tags),
            Some(Field::Notes) => Some(Field::Notes),
            Some(Field::Price | Field::Priority | Field::Added) => None,
            _ if heading.is_one_of(headings::STATUSES) => Some(Field::Status),
            _ if heading.suggests_target() && is_price() => Some(Field::Target),
            _ if heading.key == "system" => return None,
            _ if heading.is_one_of(headings::GAME_DETAILS) || heading.is_one_of(OTHER_KEYS) => None,
            _ => return Self::parse_flag(key, value),
        };
        Some(Self { field, value })
    }

    /// Reads `Owned: yes` as the status "Owned".
    fn parse_flag(key: &'a str, value: &'a str) -> Option<Self> {
        Label::parse_whole(key).filter(|label| label.topic.is_past_wishing())?;
        Some(match cells::parse_flag(value)? {
            true => Self { field: Some(Field::Status), value: key },
            false => Self { field: None, value },
        })
    }
}

/// Whether a link's label is like `Steam page`, and so does not name a game.
pub fn is_link_label(label: &str) -> bool {
    let key = tab_contracts::title_key(label);
    key.split(' ').all(|word| LINK_WORDS.split(' ').any(|it| it == word))
}
