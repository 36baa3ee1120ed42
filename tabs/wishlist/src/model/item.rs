use jiff::Timestamp;

use super::{Money, Wish};

/// Names an item for good: ids are never used again.
pub type ItemId = i64;

/// A stored wish, with what the price sources last said.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Item {
    pub id: ItemId,
    /// Ascends in the user's own order.
    pub position: i64,
    pub wish: Wish,
    /// The [`tab_contracts::title_key`] of the title.
    pub key: String,
    /// One for each source that has answered.
    pub quotes: Vec<Quote>,
    /// Whether the user has been told of the current deal.
    pub alerted: bool,
}

/// A source's last answer about a game.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Quote {
    /// The name of the store.
    pub source: String,
    pub country: String,
    pub checked: Timestamp,
    pub availability: Availability,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Availability {
    ForSale(Offer),
    /// Listed without a price: free, or not released.
    Unpriced,
    NotSold,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Offer {
    pub price: Money,
    pub discount_percent: u8,
}

impl Quote {
    pub fn offer(&self) -> Option<Offer> {
        match self.availability {
            Availability::ForSale(offer) => Some(offer),
            _ => None,
        }
    }
}

impl Item {
    /// The quote to show: the lowest in the target's currency, or failing that the lowest in the
    /// first currency quoted, or failing that any.
    pub fn best_quote(&self) -> Option<&Quote> {
        let prices = || {
            let quotes = self.quotes.iter();
            quotes.filter_map(|quote| Some((quote, quote.offer()?.price)))
        };
        let lowest_in = |currency| {
            prices()
                .filter(|(_, price)| price.currency == currency)
                .min_by_key(|(_, price)| price.amount)
                .map(|(quote, _)| quote)
        };
        (self.wish.currency.and_then(lowest_in))
            .or_else(|| lowest_in(prices().next()?.1.currency))
            .or(self.quotes.first())
    }

    pub fn best_offer(&self) -> Option<Offer> {
        self.best_quote()?.offer()
    }

    /// Whether the price is at or below the target. `None` when they cannot be compared.
    pub fn meets_target(&self) -> Option<bool> {
        let (target, price) = (self.wish.target?, self.best_offer()?.price);
        (self.wish.currency == Some(price.currency)).then_some(price.amount <= target)
    }

    pub fn is_deal(&self) -> bool {
        self.meets_target() == Some(true)
    }
}
