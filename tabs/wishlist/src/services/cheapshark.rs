//! CheapShark, which knows the US prices of many shops, as a [`PriceSource`].
//!
//! Its terms allow what a user asks about, not rounds over a list, and want its own deal links.

use parking_lot::Mutex;
use rust_decimal::Decimal;
use serde_json::Value;
use std::collections::HashMap;
use std::time::Duration;
use tab_contracts::*;
use tab_sdk::{Part, Result};

use super::http::{Access, Failure, Host, paced};
use super::{discount, entries, number, prices_from_listings};

const SITE: &str = "https://www.cheapshark.com";
const GAMES: &str = "/api/1.0/games";

#[derive(Part)]
#[part(shared, constructor = Self::new)]
#[export(PriceSource, needs = "network")]
pub struct CheapSharkPrices {
    host: Host,
    /// The shops' names by id, asked for once.
    shops: Mutex<HashMap<u32, String>>,
}

impl CheapSharkPrices {
    fn new() -> Result<Self> {
        Ok(Self::with(&Access::from_environment("TABSHELL_CHEAPSHARK_URL")))
    }

    pub(crate) fn with(access: &Access) -> Self {
        Self { host: Host::new(SITE, Duration::from_secs(1), access), shops: Mutex::default() }
    }

    /// CheapShark's own id for a game.
    fn find(&self, game: &PriceQuery) -> Result<Option<String>, Failure> {
        let reply = match game.steam_appid {
            Some(appid) => self.host.get(GAMES, &[("steamAppID", &appid.to_string())]),
            None if game.title.is_empty() => return Ok(None),
            None => self.host.get(GAMES, &[("title", &game.title), ("limit", "60")]),
        };
        let is_it = |found: &&Value| match game.steam_appid {
            Some(appid) => number(&found["steamAppID"]) == Some(appid),
            None => {
                found["external"].as_str().is_some_and(|it| title_key(it) == title_key(&game.title))
            }
        };
        let reply = reply?.json()?;
        let found = reply.as_array().ok_or(Failure::Unreadable)?.iter().find(is_it);
        Ok(found.and_then(|found| number(&found["gameID"])))
    }

    fn listing(&self, game: &PriceQuery) -> Result<Listing, Failure> {
        let Some(id) = self.find(game)? else {
            return Ok(Listing { answer: PriceAnswer::NotSold, ..Listing::default() });
        };
        let reply = self.host.follow_up(GAMES, &[("id", &id)])?.json()?;
        let deals = reply["deals"].as_array().ok_or(Failure::Unreadable)?;
        let names = self.shop_names()?;
        let mut shops: Vec<_> = deals.iter().filter_map(|deal| shop_price(deal, &names)).collect();
        shops.sort_by_key(|shop| shop.price.amount.parse::<Decimal>().ok());
        let lowest = &reply["cheapestPriceEver"];
        Ok(Listing {
            answer: shops
                .first()
                .map_or(PriceAnswer::NotSold, |it| PriceAnswer::ForSale(it.price.clone())),
            lowest_ever: number(&lowest["price"]).map(|amount| dollars(amount, 0)),
            lowest_at: number(&lowest["date"]),
            shops,
            ..Listing::default()
        })
    }

    fn shop_names(&self) -> Result<HashMap<u32, String>, Failure> {
        let mut shops = self.shops.lock();
        if shops.is_empty() {
            let reply = self.host.follow_up("/api/1.0/stores", &[])?.json()?;
            let named = |shop: &Value| {
                Some((number(&shop["storeID"])?, shop["storeName"].as_str()?.to_owned()))
            };
            shops.extend(entries(&reply).iter().filter_map(named));
        }
        Ok(shops.clone())
    }
}

impl PriceSource for CheapSharkPrices {
    fn describe(&self) -> Result<PriceSourceInfo> {
        Ok(PriceSourceInfo {
            name: "CheapShark".to_owned(),
            batch_size: 1,
            needs_steam_appid: false,
        })
    }

    fn terms(&self) -> Result<SourceTerms> {
        Ok(SourceTerms {
            is_opt_in: true,
            is_on_request_only: true,
            sends: "Gets the Steam id or title of that one game, and answers with \
                many shops' prices in US dollars."
                .to_owned(),
            ..SourceTerms::default()
        })
    }

    fn prices(&self, country: &str, games: &[PriceQuery]) -> Result<Paced<Vec<PriceAnswer>>> {
        prices_from_listings(self, country, games)
    }

    fn listings(&self, _country: &str, games: &[ListingQuery]) -> Result<Paced<Vec<Listing>>> {
        paced(games.iter().take(1).map(|query| self.listing(&query.game)).collect())
    }
}

fn dollars(amount: Decimal, discount_percent: u8) -> Price {
    Price { amount: amount.to_string(), currency: "USD".to_owned(), discount_percent }
}

fn shop_price(deal: &Value, names: &HashMap<u32, String>) -> Option<ShopPrice> {
    let (id, amount) = (number(&deal["storeID"])?, number(&deal["price"])?);
    Some(ShopPrice {
        shop: names.get(&id).cloned().unwrap_or_else(|| format!("Shop {id}")),
        price: dollars(amount, discount(amount, number(&deal["retailPrice"]).unwrap_or(amount))),
        // The id comes encoded for an address already.
        link: deal["dealID"].as_str().map(|id| format!("{SITE}/redirect?dealID={id}")),
    })
}
