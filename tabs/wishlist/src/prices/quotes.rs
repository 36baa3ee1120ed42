//! Turns a source's answer into quotes, and trusts none of it.

use jiff::Timestamp;
use rust_decimal::Decimal;
use tab_contracts::{Listing, Price, PriceAnswer};

use crate::model::{Availability, Money, Offer, PastPrice, Quote, web_address};
use crate::text::shortened;

const MAX_SHOPS: usize = 50;

/// None, if the source gave no usable answer. `earlier` is its last quote of the game.
pub fn quotes_of(
    listing: &Listing,
    source: &str,
    country: &str,
    now: Timestamp,
    earlier: Option<&Quote>,
) -> Vec<Quote> {
    let lowest_ever = listing.lowest_ever.as_ref().and_then(offer).map(|it| PastPrice {
        price: it.price,
        time: listing.lowest_at.and_then(|seconds| Timestamp::from_second(seconds).ok()),
    });
    let quote = |store: String, availability, link: Option<&String>| Quote {
        store,
        source: source.to_owned(),
        country: country.to_owned(),
        checked: now,
        availability,
        store_id: listing.store_id.clone().filter(|id| id.len() <= 200),
        link: link.filter(|link| link.len() <= 2_000 && web_address(link).is_some()).cloned(),
        lowest_ever,
    };
    if !listing.shops.is_empty() {
        let mut quotes: Vec<Quote> = Vec::new();
        for shop in listing.shops.iter().take(MAX_SHOPS) {
            let store = format!("{} via {source}", shortened(&shop.shop));
            if let Some(offer) = offer(&shop.price)
                && quotes.iter().all(|other| other.store != store)
            {
                quotes.push(quote(store, Availability::ForSale(offer), shop.link.as_ref()));
            }
        }
        return quotes;
    }
    let availability = match &listing.answer {
        PriceAnswer::ForSale(price) => offer(price).map(Availability::ForSale),
        PriceAnswer::Unpriced => Some(Availability::Unpriced),
        PriceAnswer::NotSold => Some(Availability::NotSold),
        PriceAnswer::Unknown => None,
    };
    let same_page = earlier.filter(|it| it.is_first_hand() && it.store_id == listing.store_id);
    let link = listing.link.as_ref().or_else(|| same_page?.link.as_ref());
    Vec::from_iter(availability.map(|it| quote(source.to_owned(), it, link)))
}

fn offer(price: &Price) -> Option<Offer> {
    let amount = price.amount.parse().ok().filter(|it| *it >= Decimal::ZERO)?;
    Some(Offer {
        price: Money { amount, currency: price.currency.parse().ok()? },
        discount_percent: price.discount_percent.min(100),
    })
}
