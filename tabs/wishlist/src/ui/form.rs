//! A wish as the text of the editor's fields.

use serde::{Deserialize, Serialize};

use crate::import::amount;
use crate::model::{Currency, Priority, Wish, money, split_tags, steam_appid_in};
use crate::text::quoted;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Form {
    pub title: String,
    pub link: String,
    pub steam_appid: String,
    pub priority: Priority,
    pub target: String,
    pub currency: String,
    pub tags: String,
    pub notes: String,
}

impl Form {
    pub fn of(wish: &Wish) -> Self {
        Self {
            title: wish.title.clone(),
            link: wish.link.clone(),
            steam_appid: wish.steam_appid.map_or(String::new(), |it| it.to_string()),
            priority: wish.priority,
            target: wish.target.map(money::unambiguous).unwrap_or_default(),
            currency: wish.currency.map_or("", |it| it.code()).to_owned(),
            tags: wish.tags.join(", "),
            notes: wish.notes.clone(),
        }
    }

    /// Applies to `wish` only the fields that differ from `opened`, so that a title filled in or
    /// a change by the command line while the editor was open is not undone.
    pub fn apply(
        &self,
        opened: &Self,
        mut wish: Wish,
        usual: Option<Currency>,
    ) -> Result<Wish, String> {
        let texts = [
            (&self.title, &opened.title, &mut wish.title),
            (&self.link, &opened.link, &mut wish.link),
            (&self.notes, &opened.notes, &mut wish.notes),
        ];
        for (typed, before, stored) in texts {
            if typed != before {
                stored.clone_from(typed);
            }
        }
        if self.priority != opened.priority {
            wish.priority = self.priority;
        }
        if self.tags != opened.tags {
            wish.tags = split_tags(&self.tags);
        }
        if self.steam_appid != opened.steam_appid {
            wish.steam_appid = filled(&self.steam_appid).map(appid).transpose()?;
        }
        if (&self.target, &self.currency) != (&opened.target, &opened.currency) {
            let stated = filled(&self.currency).map(money::parse_currency).transpose()?;
            let context = amount::Context { stated, fallback: usual, mark: None };
            let price = filled(&self.target).map(|text| amount::parse(text, context));
            let price = price.transpose().map_err(|it| it.message)?;
            wish.target = price.map(|(amount, _)| amount);
            wish.currency = price.map_or(stated, |(_, currency)| currency);
        }
        Ok(wish)
    }
}

fn filled(text: &str) -> Option<&str> {
    Some(text.trim()).filter(|text| !text.is_empty())
}

fn appid(text: &str) -> Result<u32, String> {
    let appid = steam_appid_in(text).or(text.parse().ok());
    appid.filter(|appid| *appid > 0).ok_or_else(|| {
        format!("{} is not a Steam app id. Paste the Steam link instead.", quoted(text))
    })
}
