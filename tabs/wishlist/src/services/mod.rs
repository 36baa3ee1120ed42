//! The stores' web services. Nothing else uses the network, and nothing here decides when to.

mod cheapshark;
mod gog;
mod http;
mod pace;
mod steam;
#[cfg(test)]
mod tests;

pub use cheapshark::CheapSharkPrices;
pub use gog::GogPrices;
pub use http::{Access, Failure, patiently};
pub use pace::Backoff;
pub use steam::{BATCH_SIZE, Steam, SteamPrices, SteamWish, Suggestion};

use rust_decimal::{Decimal, prelude::ToPrimitive as _};
use serde_json::Value;
use tab_contracts::{Listing, ListingQuery, Paced, PriceAnswer, PriceQuery, PriceSource};

/// The services write a number now as a number, now as a string.
fn number<T: std::str::FromStr>(value: &Value) -> Option<T> {
    match value {
        Value::String(text) => text.parse().ok(),
        other => other.as_number()?.to_string().parse().ok(),
    }
}

fn entries(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// [`PriceSource::prices`] for a source that finds one game a request. The rest stay unknown.
fn prices_from_listings(
    source: &dyn PriceSource,
    country: &str,
    games: &[PriceQuery],
) -> tab_sdk::Result<Paced<Vec<PriceAnswer>>> {
    let query = |game: &PriceQuery| ListingQuery { game: game.clone(), store_id: None };
    Ok(match source.listings(country, &games.iter().map(query).collect::<Vec<_>>())? {
        Paced::Wait { milliseconds } => Paced::Wait { milliseconds },
        Paced::Ready(mut listings) => {
            listings.resize(games.len(), Listing::default());
            Paced::Ready(listings.into_iter().map(|listing| listing.answer).collect())
        }
    })
}

/// The percentage by which `now` is below `base`. Only a price of nothing is 100.
fn discount(now: Decimal, base: Decimal) -> u8 {
    let share = now.to_f64().zip(base.to_f64()).map_or(1.0, |(now, base)| now / base);
    (100.0 - 100.0 * share).round().clamp(0.0, if now.is_zero() { 100.0 } else { 99.0 }) as u8
}
