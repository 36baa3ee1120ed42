//! The store's `appdetails` service.

use rust_decimal::Decimal;
use serde_json::{Map, Value};
use tab_contracts::{
    Paced, Price, PriceAnswer, PriceQuery, PriceSource, PriceSourceInfo, SourceTerms,
};
use tab_sdk::prelude::*;

use super::{BATCH_SIZE, Steam};
use crate::model::STEAM;
use crate::services::http::{Failure, paced};
use crate::services::number;

#[derive(Part)]
#[part(shared)]
#[export(PriceSource, needs = "network")]
pub struct SteamPrices {
    #[import]
    steam: Import<Steam>,
}

#[cfg(test)]
impl SteamPrices {
    pub(crate) fn with(steam: Import<Steam>) -> Self {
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
        // Only with this filter does the store take several ids at once.
        paced(self.steam.app_details(country, &appids, "price_overview").map(|reply| {
            let answer = |game: &PriceQuery| answer(entry_for(&reply, game.steam_appid?, &appids)?);
            games.iter().map(|game| answer(game).unwrap_or_default()).collect()
        }))
    }

    fn title(&self, country: &str, steam_appid: u32) -> Result<Paced<Option<String>>> {
        paced(self.steam.basic_page(country, steam_appid).map(|app| app.title))
    }
}

impl Steam {
    pub(super) fn app_details(
        &self,
        country: &str,
        appids: &[u32],
        filter: &str,
    ) -> Result<Map<String, Value>, Failure> {
        let appids = appids.iter().map(u32::to_string).collect::<Vec<_>>().join(",");
        let query = [("appids", &*appids), ("cc", country), ("filters", filter)];
        match self.store.get("/api/appdetails", &query)?.json()? {
            Value::Object(reply) if !reply.is_empty() && reply.values().all(Value::is_null) => {
                Err(self.store.throttled(None))
            }
            Value::Object(reply) => Ok(reply),
            _ => Err(Failure::Unreadable),
        }
    }
}

/// The entry about an app. The store may file it under another id, often that of a DLC.
pub(super) fn entry_for<'a>(
    reply: &'a Map<String, Value>,
    appid: u32,
    asked: &[u32],
) -> Option<&'a Value> {
    let owner = |entry: &Value| number::<u32>(&entry["data"]["steam_appid"]);
    if let Some(entry) = reply.values().find(|entry| owner(entry) == Some(appid)) {
        return Some(entry);
    }
    let entry = reply.get(&appid.to_string()).or_else(|| {
        // With nothing else to go by, one stray entry answers one open question.
        let open = asked.iter().filter(|id| !reply.contains_key(&id.to_string())).count();
        let mut strays =
            reply.iter().filter(|(id, _)| id.parse().is_ok_and(|id| !asked.contains(&id)));
        let (_, stray) = strays.next()?;
        (open == 1 && strays.next().is_none()).then_some(stray)
    });
    entry.filter(|entry| owner(entry).is_none())
}

fn answer(entry: &Value) -> Option<PriceAnswer> {
    if !entry["success"].as_bool()? {
        return Some(PriceAnswer::NotSold);
    }
    let overview = &entry["data"]["price_overview"];
    if overview.is_null() {
        return Some(PriceAnswer::Unpriced);
    }
    let discount = number::<i64>(&overview["discount_percent"]).unwrap_or(0).clamp(0, 100);
    // During a giveaway, `final` still holds the full price.
    let hundredths = if discount == 100 { 0 } else { number(&overview["final"])? };
    Some(PriceAnswer::ForSale(Price {
        // In hundredths for every currency, even the yen.
        amount: Decimal::new(hundredths, 2).to_string(),
        currency: overview["currency"].as_str()?.to_owned(),
        discount_percent: discount as u8,
    }))
}
