//! Validates a price source's listing and converts it into quotes.

use jiff::Timestamp;
use rust_decimal::Decimal;
use tab_contracts::{Listing, Price, PriceAnswer};

use super::source::DescribedSource;
use crate::model::{Availability, Money, Offer, PastPrice, Quote, parse_web_url};
use crate::text::truncate_for_display;

const MAX_SHOPS: usize = 50;

/// Returns no quotes if the listing is unusable. `earlier` is the source's previous quote for the
/// game.
pub fn quotes_from_listing(
    listing: &Listing,
    source: &DescribedSource,
    country: &str,
    now: Timestamp,
    earlier: Option<&Quote>,
) -> Vec<Quote> {
    let has_network = source.has_network;
    let source = &source.info.name;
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
        link: link.filter(|link| link.len() <= 2_000 && parse_web_url(link).is_some()).cloned(),
        confirm_link: !has_network,
        lowest_ever,
    };
    if !listing.shops.is_empty() {
        let mut quotes: Vec<Quote> = Vec::new();
        for shop in listing.shops.iter().take(MAX_SHOPS) {
            let store = format!("{} via {source}", truncate_for_display(&shop.shop));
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
    let same_page = earlier.filter(|it| it.is_direct() && it.store_id == listing.store_id);
    let Some(availability) = availability else { return Vec::new() };
    let mut quote = quote(source.to_owned(), availability, listing.link.as_ref());
    if let Some(same_page) = same_page
        && listing.link.is_none()
    {
        quote.link.clone_from(&same_page.link);
        quote.confirm_link |= same_page.confirm_link;
    }
    vec![quote]
}

fn offer(price: &Price) -> Option<Offer> {
    let amount = price.amount.parse().ok().filter(|it| *it >= Decimal::ZERO)?;
    Some(Offer {
        price: Money { amount, currency: price.currency.parse().ok()? },
        discount_percent: price.discount_percent.min(100),
    })
}
