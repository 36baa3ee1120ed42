use jiff::{SignedDuration, Timestamp};

use super::{Money, Wish};

/// How long a price counts as current.
pub const FRESH_FOR: SignedDuration = SignedDuration::from_hours(6);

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
    /// The same of the tags and notes, for searching.
    pub details_key: String,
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

/// What makes a wish this game and no other: a store's id, or else the key of its title.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Identity<'a> {
    Steam(u32),
    Gog(u32),
    Title(&'a str),
}

impl<'a> Identity<'a> {
    pub fn of(wish: &Wish, key: &'a str) -> Self {
        let by_id = wish.steam_appid.map(Self::Steam).or(wish.gog_id.map(Self::Gog));
        by_id.unwrap_or(Self::Title(key))
    }
}

impl std::fmt::Display for Availability {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::ForSale(offer) => offer.price.fmt(f),
            Self::Unpriced => f.write_str("Free or unreleased"),
            Self::NotSold => f.write_str("Not sold"),
        }
    }
}

impl Offer {
    /// `−20%`, during a sale.
    pub fn discount_text(self) -> Option<String> {
        (self.discount_percent > 0).then(|| format!("−{}%", self.discount_percent))
    }
}

impl Quote {
    /// Whether it has missed a check, so that its age must be shown with it.
    pub fn is_old(&self, now: Timestamp) -> bool {
        now.duration_since(self.checked) > FRESH_FOR + SignedDuration::from_mins(30)
    }

    pub fn offer(&self) -> Option<Offer> {
        match self.availability {
            Availability::ForSale(offer) => Some(offer),
            _ => None,
        }
    }
}

impl Item {
    pub fn identity(&self) -> Identity<'_> {
        Identity::of(&self.wish, &self.key)
    }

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
