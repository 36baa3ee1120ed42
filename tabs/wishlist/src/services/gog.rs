//! GOG as a [`PriceSource`]. A game is found by its title once, and by its id from then on.

use rust_decimal::Decimal;
use serde_json::Value;
use std::time::Duration;
use tab_contracts::*;
use tab_sdk::{Part, Result, compose::Import, services::PluginAccess};

use super::config::store_config;
use super::json::{array_items, parse_number};
use super::price_source::{discount_percent, prices_from_listings, to_paced};
use crate::model::{Currency, GOG, Market};
use tab_kit::http::{HttpClient, HttpConfig, HttpError};

const BATCH_SIZE: usize = 50;
/// GOG publishes no rate limit.
const MIN_INTERVAL: Duration = Duration::from_secs(1);

/// The price source for GOG.
#[derive(Part)]
#[part(shared, constructor = Self::new)]
#[export(PriceSource, needs = "network", shares = "prices from stores")]
pub struct GogPrices {
    catalog: HttpClient,
    api: HttpClient,
}

impl GogPrices {
    fn new(access: Import<dyn PluginAccess>) -> Result<Self> {
        Ok(Self::with_config(&store_config("TABSHELL_GOG_URL", &*access)?))
    }

    pub(crate) fn with_config(config: &HttpConfig) -> Self {
        Self {
            catalog: HttpClient::new("https://catalog.gog.com", MIN_INTERVAL, config),
            api: HttpClient::new("https://api.gog.com", MIN_INTERVAL, config),
        }
    }

    fn search_by_title(&self, country: &str, game: &ListingQuery) -> Result<Listing, HttpError> {
        let title = &game.game.title;
        let query = [
            ("query", &*format!("like:{}", title.replace(['™', '®'], ""))),
            ("order", "desc:score"),
            ("productType", "in:game,pack,dlc"),
            ("limit", "20"),
            ("countryCode", country),
            ("currencyCode", currency_in(country)),
            ("locale", "en-US"),
        ];
        let response = self.catalog.get("/v1/catalog", &query)?.json::<Value>()?;
        let products = response["products"].as_array().ok_or(HttpError::InvalidResponse)?;
        // The search also gives sequels and unrelated games.
        let key = title_key(title);
        let is_match =
            |product: &&Value| product["title"].as_str().is_some_and(|it| title_key(it) == key);
        let years = &game.release_years;
        let mut found: Vec<_> = products.iter().filter(is_match).collect();
        found.retain(|it| release_year(it).is_none_or(|year| fits_release_years(years, year)));
        // A product with a fitting year is a surer match than one without a year.
        found.sort_by_key(|product| release_year(product).is_none());
        let Some(product) = found.first() else {
            return Ok(Listing { answer: PriceAnswer::NotSold, ..Listing::default() });
        };
        let year = release_year(product);
        let mut found_years = found.iter().filter_map(|product| release_year(product));
        if years.is_empty() && !found_years.all(|it| fits_release_years(year.as_slice(), it)) {
            // A game and its remake have this title, and nothing says which one is meant.
            return Ok(Listing::default());
        }
        let price = &product["price"]["finalMoney"];
        let base_price = &product["price"]["baseMoney"];
        Ok(Listing {
            answer: if product["price"].is_null() {
                PriceAnswer::Unpriced
            } else {
                price_answer(
                    parse_number(&price["amount"]),
                    parse_number(&base_price["amount"]),
                    &price["currency"],
                )
            },
            store_id: parse_number::<u64>(&product["id"]).map(|id| id.to_string()),
            release_year: year,
            link: product["storeLink"].as_str().map(String::from),
            ..Listing::default()
        })
    }

    fn listings_by_id(
        &self,
        country: &str,
        games: &[ListingQuery],
    ) -> Result<Vec<Listing>, HttpError> {
        let joined = |ids: Vec<&str>| ids.join(",");
        let ids = joined(games.iter().filter_map(|it| it.store_id.as_deref()).collect());
        let prices =
            match self.api.get("/products/prices", &[("ids", &ids), ("countryCode", country)]) {
                // None of the products has a price.
                Err(HttpError::Status(404)) => Value::Null,
                response => Some(response?.json::<Value>()?)
                    .filter(|it| it["_embedded"].is_object())
                    .ok_or(HttpError::InvalidResponse)?,
            };
        let untitled = games.iter().filter(|it| it.game.title.is_empty());
        let products = match joined(untitled.filter_map(|it| it.store_id.as_deref()).collect()) {
            ids if ids.is_empty() => Value::Null,
            ids => self.api.get_follow_up("/products", &[("ids", &ids)])?.json::<Value>()?,
        };
        let listing = |query: &ListingQuery| {
            let is_match =
                |product: &Value| parse_number::<String>(&product["id"]) == query.store_id;
            let mut items =
                array_items(&prices["_embedded"]["items"]).iter().map(|it| &it["_embedded"]);
            let offers =
                items.find(|item| is_match(&item["product"])).map(|it| array_items(&it["prices"]));
            let product =
                array_items(&products).iter().find(|it| is_match(it)).unwrap_or(&Value::Null);
            Listing {
                answer: local_price(offers.unwrap_or_default(), country),
                store_id: query.store_id.clone(),
                title: product["title"].as_str().map(String::from),
                link: product["links"]["product_card"].as_str().map(String::from),
                ..Listing::default()
            }
        };
        Ok(games.iter().map(listing).collect())
    }
}

impl PriceSource for GogPrices {
    fn describe(&self) -> Result<PriceSourceInfo> {
        Ok(PriceSourceInfo {
            name: GOG.to_owned(),
            batch_size: BATCH_SIZE,
            needs_steam_appid: false,
        })
    }

    fn terms(&self) -> Result<SourceTerms> {
        Ok(SourceTerms {
            is_opt_in: true,
            unlisted_days: 7,
            sends: "Gets the titles of your games, and your country.".to_owned(),
            ..SourceTerms::default()
        })
    }

    fn prices(&self, country: &str, games: &[PriceQuery]) -> Result<Paced<Vec<PriceAnswer>>> {
        prices_from_listings(self, country, games)
    }

    fn listings(&self, country: &str, games: &[ListingQuery]) -> Result<Paced<Vec<Listing>>> {
        // One call makes one kind of request, so it covers only the leading games of the same kind.
        let known = games.iter().take_while(|query| query.store_id.is_some()).count();
        let untitled = games.iter().take_while(|query| query.game.title.is_empty()).count();
        to_paced(match games.first() {
            _ if known > 0 => self.listings_by_id(country, &games[..known]),
            Some(first) if untitled == 0 => self.search_by_title(country, first).map(|it| vec![it]),
            _ => Ok(vec![Listing::default(); untitled]),
        })
    }
}

/// The year in which a product first came out anywhere. `storeReleaseDate` is only when GOG got it.
fn release_year(product: &Value) -> Option<i16> {
    let year = product["releaseDate"].as_str().and_then(|date| date.get(..4)?.parse().ok());
    if year.is_none() && product["productState"] == "coming-soon" {
        return Some(jiff::ZonedDateTime::now().date().year());
    }
    year
}

fn currency_in(country: &str) -> &'static str {
    Market::in_country(country).gog.unwrap_or(Currency::USD).code()
}

/// Picks the offer in the country's currency. Amounts are in hundredths, written like `600 EUR`.
fn local_price(offers: &[Value], country: &str) -> PriceAnswer {
    let local = offers.iter().find(|offer| offer["currency"]["code"] == currency_in(country));
    let Some(offer) = local.or(offers.first()) else {
        return PriceAnswer::Unpriced;
    };
    let amount =
        |key: &str| Some(Decimal::new(offer[key].as_str()?.split(' ').next()?.parse().ok()?, 2));
    price_answer(amount("finalPrice"), amount("basePrice"), &offer["currency"]["code"])
}

fn price_answer(
    price: Option<Decimal>,
    base_price: Option<Decimal>,
    currency: &Value,
) -> PriceAnswer {
    let (Some(price), Some(currency)) = (price, currency.as_str()) else {
        return PriceAnswer::Unknown;
    };
    let base_price = base_price.unwrap_or(price);
    if base_price.is_zero() {
        return PriceAnswer::Unpriced;
    }
    PriceAnswer::ForSale(Price {
        amount: price.to_string(),
        currency: currency.to_owned(),
        discount_percent: discount_percent(price, base_price),
    })
}
