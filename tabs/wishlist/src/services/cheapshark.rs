//! CheapShark, which knows the US prices of many shops, as a [`PriceSource`].
//!
//! Its terms allow lookups that a user asks for, but not periodic checks of a list. They also
//! require that its own deal links are used.

use parking_lot::Mutex;
use rust_decimal::Decimal;
use serde_json::Value;
use std::collections::HashMap;
use std::time::Duration;
use tab_contracts::*;
use tab_sdk::{Part, Result, compose::Import, services::PluginAccess};

use super::config::store_config;
use super::json::{array_items, parse_number};
use super::price_source::{discount_percent, prices_from_listings, to_paced};
use tab_kit::http::{HttpClient, HttpConfig, HttpError};

const SITE: &str = "https://www.cheapshark.com";
const GAMES: &str = "/api/1.0/games";

/// The price source for CheapShark.
#[derive(Part)]
#[part(shared, constructor = Self::new)]
#[export(PriceSource, needs = "network", shares = "prices from stores")]
pub struct CheapSharkPrices {
    host: HttpClient,
    /// The shops' names by id, fetched once.
    shops: Mutex<HashMap<u32, String>>,
}

impl CheapSharkPrices {
    fn new(access: Import<dyn PluginAccess>) -> Result<Self> {
        Ok(Self::with_config(&store_config("TABSHELL_CHEAPSHARK_URL", &*access)?))
    }

    pub(crate) fn with_config(config: &HttpConfig) -> Self {
        Self {
            host: HttpClient::new(SITE, Duration::from_secs(1), config),
            shops: Mutex::default(),
        }
    }

    /// Finds CheapShark's own ids for a game. A title may give several.
    fn find(&self, game: &PriceQuery) -> Result<Vec<String>, HttpError> {
        let response = match game.steam_appid {
            Some(appid) => self.host.get(GAMES, &[("steamAppID", &appid.to_string())]),
            None if game.title.is_empty() => return Ok(Vec::new()),
            None => self.host.get(GAMES, &[("title", &game.title), ("limit", "60")]),
        };
        let is_match = |found: &&Value| match game.steam_appid {
            Some(appid) => parse_number(&found["steamAppID"]) == Some(appid),
            None => {
                found["external"].as_str().is_some_and(|it| title_key(it) == title_key(&game.title))
            }
        };
        let response = response?.json::<Value>()?;
        let found = response.as_array().ok_or(HttpError::InvalidResponse)?.iter().filter(is_match);
        Ok(found.filter_map(|found| parse_number(&found["gameID"])).collect())
    }

    fn listing(&self, game: &PriceQuery) -> Result<Listing, HttpError> {
        let ids = self.find(game)?;
        let Some(id) = ids.first() else {
            return Ok(Listing { answer: PriceAnswer::NotSold, ..Listing::default() });
        };
        if game.steam_appid.is_none() && ids.iter().any(|other| other != id) {
            // The search gives no years by which to tell a game from its remake.
            return Ok(Listing::default());
        }
        let response = self.host.get_follow_up(GAMES, &[("id", id)])?.json::<Value>()?;
        let deals = response["deals"].as_array().ok_or(HttpError::InvalidResponse)?;
        let names = self.shop_names()?;
        let mut shops: Vec<_> = deals.iter().filter_map(|deal| shop_price(deal, &names)).collect();
        shops.sort_by_key(|shop| shop.price.amount.parse::<Decimal>().ok());
        let lowest = &response["cheapestPriceEver"];
        Ok(Listing {
            answer: shops
                .first()
                .map_or(PriceAnswer::NotSold, |it| PriceAnswer::ForSale(it.price.clone())),
            lowest_ever: parse_number(&lowest["price"]).map(|amount| dollars(amount, 0)),
            lowest_at: parse_number(&lowest["date"]),
            shops,
            ..Listing::default()
        })
    }

    fn shop_names(&self) -> Result<HashMap<u32, String>, HttpError> {
        let mut shops = self.shops.lock();
        if shops.is_empty() {
            let response = self.host.get_follow_up("/api/1.0/stores", &[])?.json::<Value>()?;
            let named = |shop: &Value| {
                Some((parse_number(&shop["storeID"])?, shop["storeName"].as_str()?.to_owned()))
            };
            shops.extend(array_items(&response).iter().filter_map(named));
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
        to_paced(games.iter().take(1).map(|query| self.listing(&query.game)).collect())
    }
}

fn dollars(amount: Decimal, discount_percent: u8) -> Price {
    Price { amount: amount.to_string(), currency: "USD".to_owned(), discount_percent }
}

fn shop_price(deal: &Value, names: &HashMap<u32, String>) -> Option<ShopPrice> {
    let id = parse_number(&deal["storeID"])?;
    let amount = parse_number(&deal["price"])?;
    Some(ShopPrice {
        shop: names.get(&id).cloned().unwrap_or_else(|| format!("Shop {id}")),
        price: dollars(
            amount,
            discount_percent(amount, parse_number(&deal["retailPrice"]).unwrap_or(amount)),
        ),
        // The id is already URL-encoded.
        link: deal["dealID"].as_str().map(|id| format!("{SITE}/redirect?dealID={id}")),
    })
}
