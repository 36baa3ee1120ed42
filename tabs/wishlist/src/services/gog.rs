//! GOG as a [`PriceSource`]. A game is found by its title once, and by its id from then on.

use iso_currency::Country;
use rust_decimal::Decimal;
use serde_json::Value;
use std::time::Duration;
use tab_contracts::*;
use tab_sdk::{Part, Result};

use super::http::{Access, Failure, Host, paced};
use super::{discount, entries, number, prices_from_listings};
use crate::model::{Currency, GOG};

const BATCH_SIZE: usize = 50;
/// GOG publishes no rate limit.
const SPACING: Duration = Duration::from_secs(1);

#[derive(Part)]
#[part(shared, constructor = Self::new)]
#[export(PriceSource, needs = "network")]
pub struct GogPrices {
    catalog: Host,
    api: Host,
}

impl GogPrices {
    fn new() -> Result<Self> {
        Ok(Self::with(&Access::from_environment("TABSHELL_GOG_URL")))
    }

    pub(crate) fn with(access: &Access) -> Self {
        Self {
            catalog: Host::new("https://catalog.gog.com", SPACING, access),
            api: Host::new("https://api.gog.com", SPACING, access),
        }
    }

    fn find(&self, country: &str, title: &str) -> Result<Listing, Failure> {
        let query = [
            ("query", &*format!("like:{}", title.replace(['™', '®'], ""))),
            ("order", "desc:score"),
            ("productType", "in:game,pack,dlc"),
            ("limit", "20"),
            ("countryCode", country),
            ("currencyCode", currency_in(country)),
            ("locale", "en-US"),
        ];
        let reply = self.catalog.get("/v1/catalog", &query)?.json()?;
        let products = reply["products"].as_array().ok_or(Failure::Unreadable)?;
        // The search also gives sequels and unrelated games.
        let key = title_key(title);
        let is_it =
            |product: &&Value| product["title"].as_str().is_some_and(|it| title_key(it) == key);
        let Some(product) = products.iter().find(is_it) else {
            return Ok(Listing { answer: PriceAnswer::NotSold, ..Listing::default() });
        };
        let (now, base) = (&product["price"]["finalMoney"], &product["price"]["baseMoney"]);
        Ok(Listing {
            answer: match product["price"].is_null() {
                true => PriceAnswer::Unpriced,
                false => answer(number(&now["amount"]), number(&base["amount"]), &now["currency"]),
            },
            store_id: number::<u64>(&product["id"]).map(|id| id.to_string()),
            link: product["storeLink"].as_str().map(String::from),
            ..Listing::default()
        })
    }

    fn by_id(&self, country: &str, games: &[ListingQuery]) -> Result<Vec<Listing>, Failure> {
        let joined = |ids: Vec<&str>| ids.join(",");
        let ids = joined(games.iter().filter_map(|it| it.store_id.as_deref()).collect());
        let prices =
            match self.api.get("/products/prices", &[("ids", &ids), ("countryCode", country)]) {
                // None of them has a price.
                Err(Failure::Status(404)) => Value::Null,
                reply => Some(reply?.json()?)
                    .filter(|it| it["_embedded"].is_object())
                    .ok_or(Failure::Unreadable)?,
            };
        let untitled = games.iter().filter(|it| it.game.title.is_empty());
        let products = match joined(untitled.filter_map(|it| it.store_id.as_deref()).collect()) {
            ids if ids.is_empty() => Value::Null,
            ids => self.api.follow_up("/products", &[("ids", &ids)])?.json()?,
        };
        let listing = |query: &ListingQuery| {
            let is_it = |product: &Value| number::<String>(&product["id"]) == query.store_id;
            let mut items =
                entries(&prices["_embedded"]["items"]).iter().map(|it| &it["_embedded"]);
            let offers =
                items.find(|item| is_it(&item["product"])).map(|it| entries(&it["prices"]));
            let product = entries(&products).iter().find(|it| is_it(it)).unwrap_or(&Value::Null);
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
        let known = games.iter().take_while(|query| query.store_id.is_some()).count();
        let untitled = games.iter().take_while(|query| query.game.title.is_empty()).count();
        paced(match games.first() {
            _ if known > 0 => self.by_id(country, &games[..known]),
            Some(first) if untitled == 0 => {
                self.find(country, &first.game.title).map(|it| vec![it])
            }
            _ => Ok(vec![Listing::default(); untitled]),
        })
    }
}

/// Where GOG does not take a country's own currency, it charges dollars.
fn currency_in(country: &str) -> &'static str {
    const TAKEN: [&str; 11] =
        ["EUR", "GBP", "AUD", "CAD", "CHF", "PLN", "NOK", "SEK", "DKK", "BRL", "CNY"];
    let local = country.parse::<Country>().map(Currency::from_country).unwrap_or_default();
    TAKEN.into_iter().find(|code| local.iter().any(|it| it.code() == *code)).unwrap_or("USD")
}

/// There is an offer for each currency, with amounts such as `600 EUR` in hundredths.
fn local_price(offers: &[Value], country: &str) -> PriceAnswer {
    let local = offers.iter().find(|offer| offer["currency"]["code"] == currency_in(country));
    let Some(offer) = local.or(offers.first()) else {
        return PriceAnswer::Unpriced;
    };
    let amount =
        |key: &str| Some(Decimal::new(offer[key].as_str()?.split(' ').next()?.parse().ok()?, 2));
    answer(amount("finalPrice"), amount("basePrice"), &offer["currency"]["code"])
}

fn answer(now: Option<Decimal>, base: Option<Decimal>, currency: &Value) -> PriceAnswer {
    let (Some(now), Some(currency)) = (now, currency.as_str()) else {
        return PriceAnswer::Unknown;
    };
    let base = base.unwrap_or(now);
    if base.is_zero() {
        return PriceAnswer::Unpriced;
    }
    PriceAnswer::ForSale(Price {
        amount: now.to_string(),
        currency: currency.to_owned(),
        discount_percent: discount(now, base),
    })
}
