//! Functions shared by the implementations of [`PriceSource`].

use rust_decimal::{Decimal, prelude::ToPrimitive as _};
use tab_contracts::{Listing, ListingQuery, Paced, PriceAnswer, PriceQuery, PriceSource};

use tab_kit::http::HttpError;

/// Converts a client's result into the form that a [`PriceSource`] returns.
pub fn to_paced<T>(result: Result<T, HttpError>) -> tab_sdk::Result<Paced<T>> {
    match result {
        Ok(answer) => Ok(Paced::Ready(answer)),
        Err(HttpError::RateLimited(wait)) => {
            Ok(Paced::Wait { milliseconds: wait.as_millis() as u64 + 1 })
        }
        Err(error) => Err(error.into()),
    }
}

/// Implements [`PriceSource::prices`] for a source that looks up one game per request. The other
/// games are reported as unknown.
pub fn prices_from_listings(
    source: &dyn PriceSource,
    country: &str,
    games: &[PriceQuery],
) -> tab_sdk::Result<Paced<Vec<PriceAnswer>>> {
    let query = |game: &PriceQuery| ListingQuery { game: game.clone(), ..ListingQuery::default() };
    Ok(match source.listings(country, &games.iter().map(query).collect::<Vec<_>>())? {
        Paced::Wait { milliseconds } => Paced::Wait { milliseconds },
        Paced::Ready(mut listings) => {
            listings.resize(games.len(), Listing::default());
            Paced::Ready(listings.into_iter().map(|listing| listing.answer).collect())
        }
    })
}

/// The percentage by which `price` is below `base`. The result is 100 only if the price is zero.
pub fn discount_percent(price: Decimal, base: Decimal) -> u8 {
    let share = price.to_f64().zip(base.to_f64()).map_or(1.0, |(price, base)| price / base);
    (100.0 - 100.0 * share).round().clamp(0.0, if price.is_zero() { 100.0 } else { 99.0 }) as u8
}
