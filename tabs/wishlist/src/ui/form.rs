//! The editor's fields as text, and their conversion to and from a wish.

use serde::{Deserialize, Serialize};

use crate::import::amount::{self, PriceContext};
use crate::model::{Priority, Wish, money, split_tags, steam_appid_from_link};
use crate::text::quoted;

/// The contents of the editor's fields, as typed.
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
    pub fn from_wish(wish: &Wish) -> Self {
        Self {
            title: wish.title.clone(),
            link: wish.link.clone(),
            steam_appid: wish.steam_appid.map_or(String::new(), |it| it.to_string()),
            priority: wish.priority,
            target: wish.target.map(money::format_unambiguous).unwrap_or_default(),
            currency: wish.currency.map_or("", |it| it.code()).to_owned(),
            tags: wish.tags.join(", "),
            notes: wish.notes.clone(),
        }
    }

    /// Applies to `wish` only the fields that differ from `initial_form`. This keeps changes that a
    /// price check or the command line made while the editor was open.
    pub fn apply(
        &self,
        initial_form: &Self,
        mut wish: Wish,
        context: PriceContext,
    ) -> Result<Wish, String> {
        let texts = [
            (&self.title, &initial_form.title, &mut wish.title),
            (&self.link, &initial_form.link, &mut wish.link),
            (&self.notes, &initial_form.notes, &mut wish.notes),
        ];
        for (typed, before, stored) in texts {
            if typed != before {
                stored.clone_from(typed);
            }
        }
        if self.priority != initial_form.priority {
            wish.priority = self.priority;
        }
        if self.tags != initial_form.tags {
            wish.tags = split_tags(&self.tags);
        }
        if self.steam_appid != initial_form.steam_appid {
            wish.steam_appid = non_empty(&self.steam_appid).map(parse_appid).transpose()?;
        }
        if (&self.target, &self.currency) != (&initial_form.target, &initial_form.currency) {
            self.apply_target(&mut wish, context)?;
        }
        Ok(wish)
    }

    /// Sets the target and its currency from their two fields.
    pub fn apply_target(&self, wish: &mut Wish, context: PriceContext) -> Result<(), String> {
        let stated = non_empty(&self.currency)
            .map(|text| money::parse_currency(text, &[context.fallback, context.local]));
        let stated = stated.transpose()?;
        let context = PriceContext { stated, ..context };
        let price = non_empty(&self.target).map(|text| amount::parse(text, context));
        let price = price.transpose().map_err(|it| it.message)?;
        wish.target = price.map(|(amount, _)| amount);
        wish.currency = price.map_or(stated, |(_, currency)| currency);
        Ok(())
    }
}

fn non_empty(text: &str) -> Option<&str> {
    Some(text.trim()).filter(|text| !text.is_empty())
}

fn parse_appid(text: &str) -> Result<u32, String> {
    let appid = steam_appid_from_link(text).or(text.parse().ok());
    appid.filter(|appid| *appid > 0).ok_or_else(|| {
        format!("{} is not a Steam app id. Paste the Steam link instead.", quoted(text))
    })
}
