//! The data that the user enters about a game, and its validation.

use jiff::civil::Date;
use rust_decimal::Decimal;
use std::borrow::Cow;
use unicode_normalization::{UnicodeNormalization as _, is_nfc};

use super::links::{parse_web_url, steam_appid_from_link};
use super::{Currency, Priority, money};
use crate::text::{format_number, quoted};

const MAX_TITLE: usize = 500;
const MAX_LINK: usize = 2_000;
const MAX_NOTES: usize = 30_000;
const MAX_TAG: usize = 100;
const MAX_TAGS: usize = 100;
const MAX_TARGET: usize = 1_000_000_000;

/// The data that the user enters or imports for one game.
#[derive(Clone, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(default)]
pub struct Wish {
    /// Empty while only a store's id is known.
    pub title: String,
    pub steam_appid: Option<u32>,
    pub gog_id: Option<u32>,
    pub priority: Priority,
    pub target: Option<Decimal>,
    /// The target's currency. A target without a currency is kept, but never compared with a price.
    pub currency: Option<Currency>,
    pub link: String,
    pub notes: String,
    pub tags: Vec<String>,
    pub added: Date,
}

impl Wish {
    /// Creates a wish with today's date.
    pub fn titled(title: &str) -> Self {
        Self {
            title: title.to_owned(),
            added: jiff::ZonedDateTime::now().date(),
            ..Self::default()
        }
    }

    /// Normalizes and validates a wish for storage.
    ///
    /// Every wish passes through here before it is stored. The function is idempotent, so exporting
    /// and importing a wish does not change it.
    pub fn normalized(mut self) -> Result<Self, String> {
        self.title = normalize_line(&self.title);
        self.link = normalize_line(&self.link);
        if self.steam_appid.is_none() && steam_appid_from_link(&self.title).is_some() {
            self.steam_appid = steam_appid_from_link(&self.title);
            let link = std::mem::take(&mut self.title);
            if self.link.is_empty() {
                self.link = link;
            }
        }
        self.steam_appid = self.steam_appid.or_else(|| steam_appid_from_link(&self.link));
        self.notes = normalize_multiline(&self.notes);
        self.tags = split_tags(&self.tags.join(","));
        self.target = self.target.map(|it| money::pad_decimals(it, self.currency));
        self.validate()?;
        Ok(self)
    }

    fn validate(&self) -> Result<(), String> {
        if self.title.is_empty() && self.steam_appid.or(self.gog_id).is_none() {
            return Err("A game needs a title or a Steam link.".to_owned());
        }
        let fields = [
            ("title", &self.title, MAX_TITLE),
            ("link", &self.link, MAX_LINK),
            ("note", &self.notes, MAX_NOTES),
        ];
        let tags = self.tags.iter().map(|tag| ("tag", tag, MAX_TAG));
        for (name, text, limit) in fields.into_iter().chain(tags) {
            if text.chars().nth(limit).is_some() {
                let text = quoted(text);
                let limit = format_number(limit);
                return Err(format!(
                    "The {name} {text} is too long. Shorten it to {limit} characters."
                ));
            }
        }
        if self.tags.len() > MAX_TAGS {
            return Err(format!("A game has at most {MAX_TAGS} tags. Remove some."));
        }
        match self.target {
            Some(target) if target < Decimal::ZERO || target > MAX_TARGET.into() => Err(format!(
                "The target price {target} is out of range. Write one from 0 to {}.",
                format_number(MAX_TARGET)
            )),
            _ => Ok(()),
        }
    }

    /// The title, or a placeholder while the title is unknown.
    pub fn name(&self) -> Cow<'_, str> {
        match (self.steam_appid, self.gog_id) {
            (Some(appid), _) if self.title.is_empty() => format!("Steam app {appid}").into(),
            (None, Some(id)) if self.title.is_empty() => format!("GOG product {id}").into(),
            _ => self.title.as_str().into(),
        }
    }

    /// Whether the store ids show that both wishes are the same game. Returns `None` if they have
    /// no store in common.
    pub fn same_game_by_id(&self, other: &Self) -> Option<bool> {
        let ids = self.steam_appid.zip(other.steam_appid).or(self.gog_id.zip(other.gog_id));
        ids.map(|(ours, theirs)| ours == theirs)
    }

    /// The target with its currency, as far as they are known.
    pub fn target_text(&self) -> Option<String> {
        let amount = self.target?;
        Some(match self.currency {
            Some(currency) => money::Money { amount, currency }.to_string(),
            None => amount.to_string(),
        })
    }

    /// The page to open. Links come from imported files, so only web addresses qualify.
    pub fn web_page(&self) -> Option<String> {
        parse_web_url(&self.link).map(String::from).or_else(|| self.steam_page())
    }

    pub fn steam_page(&self) -> Option<String> {
        Some(format!("https://store.steampowered.com/app/{}/", self.steam_appid?))
    }

    /// Whether the user has added nothing beyond what a store's own wishlist holds.
    pub fn has_no_user_data(&self) -> bool {
        self.target.is_none()
            && self.priority == Priority::Normal
            && self.notes.is_empty()
            && self.tags.is_empty()
            && (self.link.is_empty() || steam_appid_from_link(&self.link).is_some())
    }

    /// Merges two wishes for the same game. If the duplicate has a conflicting target or link, that
    /// value goes into the notes.
    pub fn merged_with(&self, duplicate: &Self) -> Self {
        let mut notes = vec![self.notes.clone()];
        if !self.notes.contains(&duplicate.notes) {
            notes.push(duplicate.notes.clone());
        }
        if let Some(own) = self.target_text()
            && let Some(other) = duplicate.target_text()
            && own != other
        {
            notes.push(format!("Another target was {other}."));
        }
        let has_other_link = !self.link.is_empty() && self.link != duplicate.link;
        if has_other_link && steam_appid_from_link(&duplicate.link).is_none() {
            notes.push(duplicate.link.clone());
        }
        notes.retain(|note| !note.is_empty());
        let priced =
            if self.target.is_none() && duplicate.target.is_some() { duplicate } else { self };
        Self {
            title: self.title.clone(),
            steam_appid: self.steam_appid.or(duplicate.steam_appid),
            gog_id: self.gog_id.or(duplicate.gog_id),
            priority: if self.priority == Priority::Normal {
                duplicate.priority
            } else {
                self.priority
            },
            target: priced.target,
            currency: priced.currency,
            link: if self.link.is_empty() { &duplicate.link } else { &self.link }.clone(),
            notes: notes.join("\n"),
            tags: [self.tags.as_slice(), &duplicate.tags].concat(),
            added: self.added.min(duplicate.added),
        }
    }
}

/// Splits a list of tags, and drops those that differ from an earlier one only by case.
pub fn split_tags(text: &str) -> Vec<String> {
    let mut seen = std::collections::HashSet::new();
    normalize_nfc(text)
        .split([',', ';', '|', '\n'])
        .map(normalize_line)
        .filter(|tag| !tag.is_empty() && seen.insert(tag.to_lowercase()))
        .collect()
}

fn normalize_line(text: &str) -> String {
    let is_gap = |c: char| c.is_whitespace() || c.is_control() || c == '\u{feff}';
    let words: Vec<_> = text.split(is_gap).filter(|it| !it.is_empty()).collect();
    normalize_nfc(&words.join(" "))
}

fn normalize_multiline(text: &str) -> String {
    let mut text = text.replace("\r\n", "\n").replace('\r', "\n");
    text.retain(|c| !c.is_control() || matches!(c, '\n' | '\t'));
    normalize_nfc(text.trim())
}

/// Nearly all text is already in NFC, and checking is much faster than converting.
fn normalize_nfc(text: &str) -> String {
    if text.is_ascii() || is_nfc(text) { text.to_owned() } else { text.nfc().collect() }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn linked(link: &str) -> Wish {
        let wish = Wish { link: link.to_owned(), ..Wish::titled("Game") };
        wish.normalized().unwrap()
    }

    #[test]
    fn only_steam_links_give_an_app_id() {
        let appid = |link| linked(link).steam_appid;
        assert_eq!(appid("https://store.steampowered.com/app/620/Portal_2/?x=1"), Some(620));
        assert_eq!(appid("store.steampowered.com/agecheck/app/10"), Some(10));
        assert_eq!(appid("https://store.steampowered.com/sub/620/"), None);
        assert_eq!(appid("https://example.org/app/620"), None);
    }

    #[test]
    fn only_web_addresses_are_opened() {
        let page = |link| linked(link).web_page();
        assert_eq!(page("example.org/a").unwrap(), "https://example.org/a");
        assert_eq!(page("file:///home/me/run.sh"), None);
        assert_eq!(page("the shop in town"), None);
    }

    #[test]
    fn a_steam_link_may_stand_in_for_the_title() {
        let wish = Wish::titled("https://store.steampowered.com/app/620/");
        assert_eq!(wish.normalized().unwrap().name(), "Steam app 620");
    }

    #[test]
    fn limits_are_refused_with_the_limit_named() {
        assert!(Wish::titled(&"é".repeat(MAX_TITLE)).normalized().is_ok());
        let error = Wish::titled(&"é".repeat(MAX_TITLE + 1)).normalized();
        assert!(error.unwrap_err().contains("500 characters"));
        assert!(Wish::titled(" \n").normalized().is_err());
    }
}
