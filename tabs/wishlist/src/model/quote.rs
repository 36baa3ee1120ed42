//! A store's price for a game, and the kinds of deal.

use jiff::{SignedDuration, Timestamp};

use super::Money;

/// How long a price counts as current.
pub const PRICE_MAX_AGE: SignedDuration = SignedDuration::from_hours(6);
/// Most sales end within a week, so an older price does not count as a deal.
const DEAL_MAX_AGE: SignedDuration = SignedDuration::from_hours(7 * 24);

/// A price source's latest response about one game in one store.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Quote {
    /// The name of the store.
    pub store: String,
    /// The name of the price source: either the store itself, or a tracker that covers several
    /// stores. Each name belongs to one part.
    pub source: String,
    pub country: String,
    pub checked: Timestamp,
    pub availability: Availability,
    /// The source's own id for the game.
    pub store_id: Option<String>,
    /// The page on which to buy the game.
    pub link: Option<String>,
    /// Whether to ask before opening `link`. A source without the network could use it to send data.
    pub confirm_link: bool,
    pub lowest_ever: Option<PastPrice>,
}

/// Whether a store sells a game, and at which price.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Availability {
    ForSale(Offer),
    /// Listed without a price: free, or not released.
    Unpriced,
    NotSold,
}

/// A current price and its discount.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Offer {
    pub price: Money,
    pub discount_percent: u8,
}

/// A historical price, with its date if the source gave one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PastPrice {
    pub price: Money,
    pub time: Option<Timestamp>,
}

/// Why a price is a deal. The variants are ordered from least to most important.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Deal {
    Discount,
    Target,
    Giveaway,
}

/// The inputs, other than the item, that decide whether a price is a deal.
#[derive(Clone, Copy, Debug)]
pub struct DealRule {
    pub now: Timestamp,
    /// The minimum percentage off that makes a deal, regardless of the target.
    pub discount: Option<u8>,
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

impl std::fmt::Display for PastPrice {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.time {
            Some(time) => write!(f, "{} on {}", self.price, time.strftime("%Y-%m-%d")),
            None => self.price.fmt(f),
        }
    }
}

impl Offer {
    /// Text such as `−20%`, or `None` if there is no discount.
    pub fn discount_text(self) -> Option<String> {
        (self.discount_percent > 0).then(|| format!("−{}%", self.discount_percent))
    }

    pub fn is_giveaway(self) -> bool {
        self.price.amount.is_zero() && self.discount_percent > 0
    }
}

impl Quote {
    /// Whether the quote has missed a periodic check, so that its age must be shown.
    pub fn is_stale(&self, now: Timestamp) -> bool {
        now.duration_since(self.checked) > PRICE_MAX_AGE + SignedDuration::from_mins(30)
    }

    /// Whether the quote is too old to count as a deal.
    pub fn has_expired(&self, now: Timestamp) -> bool {
        now.duration_since(self.checked) > DEAL_MAX_AGE
    }

    /// Whether the quote came from the store itself, and so applies to the user's country.
    pub fn is_direct(&self) -> bool {
        self.store == self.source
    }

    pub fn offer(&self) -> Option<Offer> {
        match self.availability {
            Availability::ForSale(offer) => Some(offer),
            _ => None,
        }
    }
}

impl Deal {
    /// The word for JSON output.
    pub fn name(self) -> &'static str {
        match self {
            Self::Discount => "discount",
            Self::Target => "target",
            Self::Giveaway => "giveaway",
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Discount => "Big discount",
            Self::Target => "Target reached",
            Self::Giveaway => "Giveaway",
        }
    }
}
