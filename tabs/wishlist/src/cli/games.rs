//! `tabshell wishlist add` and `remove`, and finding the game that an argument names.

use jiff::Timestamp;
use std::sync::Arc;
use tab_contracts::title_key;
use tab_sdk::prelude::*;

use super::arguments::Add;
use super::output::success_line;
use crate::database::{Database, Snapshot};
use crate::import::amount;
use crate::model::{Item, Wish, steam_appid_from_link};
use crate::text::quoted;

pub fn add(database: &Database, arguments: Add) -> Result<CommandOutput> {
    let market = database.snapshot().settings.market();
    let stated = arguments.currency.map(|sign| sign.resolve(&[market.local]));
    let stated = stated.transpose().map_err(Error::new)?;
    let context = amount::PriceContext { stated, local: market.local, ..Default::default() };
    let price = arguments.target.map(|text| amount::parse(&text, context));
    let price = price.transpose().map_err(|it| Error::new(it.message))?;
    let wish = Wish {
        steam_appid: arguments.steam_appid,
        priority: arguments.priority,
        target: price.map(|(amount, _)| amount),
        currency: price.map_or(stated, |(_, currency)| currency),
        link: arguments.link.unwrap_or_default(),
        notes: arguments.notes.unwrap_or_default(),
        tags: arguments.tags,
        ..Wish::titled(&arguments.title)
    };
    let wish = wish.normalized().map_err(Error::new)?;
    let mut output = success_line(&format!("Added {}.", wish.name()));
    if wish.target.is_some() && wish.currency.is_none() {
        output.stderr =
            "warning: a target without --currency is never compared with a price\n".into();
    } else if let Some(problem) = market.target_problem(&wish) {
        output.stderr = format!("warning: {problem}\n");
    }
    database.write(|transaction| transaction.add(wish))?;
    Ok(output)
}

pub fn remove(database: &Database, game: &str) -> Result<CommandOutput> {
    let item = find(&database.snapshot(), game)?;
    database
        .write(|transaction| transaction.remove(std::slice::from_ref(&item), Timestamp::now()))?;
    Ok(success_line(&format!("Removed {}.", item.wish.name())))
}

/// Finds a game by title, Steam link or app id. Titles are tried first, because `1942` is a title.
pub fn find(snapshot: &Snapshot, game: &str) -> Result<Arc<Item>> {
    let key = title_key(game);
    let appid = steam_appid_from_link(game).or(game.parse().ok());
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
