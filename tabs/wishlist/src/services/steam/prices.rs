//! Steam as a [`PriceSource`], through the store's `appdetails` service.

use rust_decimal::Decimal;
use serde_json::{Map, Value};
use tab_contracts::{
    Paced, Price, PriceAnswer, PriceQuery, PriceSource, PriceSourceInfo, SourceTerms,
};
use tab_sdk::prelude::*;

use super::{BATCH_SIZE, Steam};
use crate::model::STEAM;
use crate::services::json::parse_number;
use crate::services::price_source::to_paced;
use tab_kit::http::HttpError;

/// The price source for Steam.
#[derive(Part)]
#[part(shared)]
#[export(PriceSource, needs = "network", shares = "prices from stores")]
pub struct SteamPrices {
    #[import]
    steam: Import<Steam>,
}

#[cfg(test)]
impl SteamPrices {
    pub(crate) fn with_steam(steam: Import<Steam>) -> Self {
        Self { steam }
    }
}

impl PriceSource for SteamPrices {
    fn describe(&self) -> Result<PriceSourceInfo> {
        Ok(PriceSourceInfo {
            name: STEAM.to_owned(),
            batch_size: BATCH_SIZE,
            needs_steam_appid: true,
        })
    }

    fn terms(&self) -> Result<SourceTerms> {
        let sends = "Gets the Steam ids of your games, and your country.".to_owned();
        Ok(SourceTerms { sends, ..SourceTerms::default() })
    }

    fn prices(&self, country: &str, games: &[PriceQuery]) -> Result<Paced<Vec<PriceAnswer>>> {
        let mut appids: Vec<_> = games.iter().filter_map(|game| game.steam_appid).collect();
        let mut seen = std::collections::HashSet::new();
        appids.retain(|appid| seen.insert(*appid));
        // The store accepts several ids at once only with this filter.
        to_paced(self.steam.app_details(country, &appids, "price_overview").map(|response| {
            let answer = |game: &PriceQuery| {
                parse_price_entry(entry_for(&response, game.steam_appid?, &appids)?)
            };
            games.iter().map(|game| answer(game).unwrap_or_default()).collect()
        }))
    }

    fn title(&self, country: &str, steam_appid: u32) -> Result<Paced<Option<String>>> {
        to_paced(self.steam.basic_page(country, steam_appid).map(|app| app.title))
    }
}

impl Steam {
    pub(super) fn app_details(
        &self,
        country: &str,
        appids: &[u32],
        filter: &str,
    ) -> Result<Map<String, Value>, HttpError> {
        let appids = appids.iter().map(u32::to_string).collect::<Vec<_>>().join(",");
        let query = [("appids", &*appids), ("cc", country), ("filters", filter)];
        match self.store.get("/api/appdetails", &query)?.json::<Value>()? {
            Value::Object(response)
                if !response.is_empty() && response.values().all(Value::is_null) =>
            {
                Err(self.store.back_off(None))
            }
            Value::Object(response) => Ok(response),
            _ => Err(HttpError::InvalidResponse),
        }
    }
}

/// Finds the entry for an app. The store may put it under another id, often that of a DLC.
pub(super) fn entry_for<'a>(
    response: &'a Map<String, Value>,
    appid: u32,
    requested: &[u32],
) -> Option<&'a Value> {
    let appid_of = |entry: &Value| parse_number::<u32>(&entry["data"]["steam_appid"]);
    if let Some(entry) = response.values().find(|entry| appid_of(entry) == Some(appid)) {
        return Some(entry);
    }
    let entry = response.get(&appid.to_string()).or_else(|| {
        // If exactly one requested id is missing and exactly one entry is unexpected, they match.
        let missing = requested.iter().filter(|id| !response.contains_key(&id.to_string())).count();
        let mut unexpected =
            response.iter().filter(|(id, _)| id.parse().is_ok_and(|id| !requested.contains(&id)));
        let (_, entry) = unexpected.next()?;
        if missing == 1 && unexpected.next().is_none() { Some(entry) } else { None }
    });
    entry.filter(|entry| appid_of(entry).is_none())
}

fn parse_price_entry(entry: &Value) -> Option<PriceAnswer> {
    if !entry["success"].as_bool()? {
        return Some(PriceAnswer::NotSold);
    }
    let overview = &entry["data"]["price_overview"];
    if overview.is_null() {
        return Some(PriceAnswer::Unpriced);
    }
    let discount = parse_number::<i64>(&overview["discount_percent"]).unwrap_or(0).clamp(0, 100);
    // During a giveaway, `final` still holds the full price.
    let hundredths = if discount == 100 { 0 } else { parse_number(&overview["final"])? };
    Some(PriceAnswer::ForSale(Price {
        // Steam gives hundredths for every currency, even the yen.
        amount: Decimal::new(hundredths, 2).to_string(),
        currency: overview["currency"].as_str()?.to_owned(),
        discount_percent: discount as u8,
    }))
}
