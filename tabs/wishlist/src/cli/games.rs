//! `tabshell wishlist add` and `remove`, and how an argument names a game.

use jiff::Timestamp;
use std::sync::Arc;
use tab_contracts::title_key;
use tab_sdk::prelude::*;

use super::arguments::Add;
use super::said;
use crate::import::amount;
use crate::model::{Item, Wish, steam_appid_in};
use crate::store::{Snapshot, Store};
use crate::text::quoted;

pub fn add(store: &Store, arguments: Add) -> Result<CommandOutput> {
    let context = amount::Context { stated: arguments.currency, ..Default::default() };
    let price = arguments.target.map(|text| amount::parse(&text, context));
    let price = price.transpose().map_err(|it| Error::new(it.message))?;
    let wish = Wish {
        steam_appid: arguments.steam_appid,
        priority: arguments.priority,
        target: price.map(|(amount, _)| amount),
        currency: price.map_or(arguments.currency, |(_, currency)| currency),
        link: arguments.link.unwrap_or_default(),
        notes: arguments.notes.unwrap_or_default(),
        tags: arguments.tags,
        ..Wish::titled(&arguments.title)
    };
    let wish = wish.cleaned().map_err(Error::new)?;
    let mut output = said(&format!("Added {}.", wish.name()));
    if wish.target.is_some() && wish.currency.is_none() {
        output.stderr =
            "warning: a target without --currency is never compared with a price\n".into();
    }
    store.write(|edit| edit.add(wish))?;
    Ok(output)
}

pub fn remove(store: &Store, game: &str) -> Result<CommandOutput> {
    let item = find(&store.snapshot(), game)?;
    store.write(|edit| edit.remove(std::slice::from_ref(&item), Timestamp::now()))?;
    Ok(said(&format!("Removed {}.", item.wish.name())))
}

/// A title comes before an id, because `1942` is a game.
pub fn find(snapshot: &Snapshot, game: &str) -> Result<Arc<Item>> {
    let (key, appid) = (title_key(game), steam_appid_in(game).or(game.parse().ok()));
    let items = || snapshot.items.iter().cloned();
    let mut found: Vec<_> = items().filter(|it| title_key(&it.wish.name()) == key).collect();
    if found.is_empty() && appid.is_some() {
        found.extend(items().filter(|item| item.wish.steam_appid == appid));
    }
    match found.as_slice() {
        [item] => Ok(item.clone()),
        [] => Err(Error::new(format!(
            "{} is not on the wishlist. See `tabshell wishlist list`.",
            quoted(game)
        ))),
        several => {
            let ids = several.iter().filter_map(|item| item.wish.steam_appid);
            let ids: Vec<_> = ids.map(|appid| appid.to_string()).collect();
            Err(Error::new(format!(
                "{} games are called {}. Give the Steam app id instead: {}.",
                several.len(),
                quoted(game),
                ids.join(" or ")
            )))
        }
    }
}
