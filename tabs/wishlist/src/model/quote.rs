//! What a store asks for a game, and when that is a deal.

use jiff::{SignedDuration, Timestamp};

use super::Money;

/// How long a price counts as current.
pub const FRESH_FOR: SignedDuration = SignedDuration::from_hours(6);
/// Most sales are over within a week, so an older price is no deal.
const DEAL_FOR: SignedDuration = SignedDuration::from_hours(7 * 24);

/// A source's last answer about a game in one store.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Quote {
    /// The name of the store.
    pub store: String,
    /// The name of the price source: the store itself, or one that knows several.
    pub source: String,
    pub country: String,
    pub checked: Timestamp,
    pub availability: Availability,
    /// The source's own id for the game.
    pub store_id: Option<String>,
    /// Where to buy it.
    pub link: Option<String>,
    pub lowest_ever: Option<PastPrice>,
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PastPrice {
    pub price: Money,
    pub time: Option<Timestamp>,
}

/// What makes a price a deal, from the least to the most worth telling.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Deal {
    Discount,
    Target,
    Giveaway,
}

/// What counts as a deal at one moment.
#[derive(Clone, Copy, Debug)]
pub struct DealRule {
    pub now: Timestamp,
    /// The percentage off that is one whatever the target.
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
    /// `−20%`, during a sale.
    pub fn discount_text(self) -> Option<String> {
        (self.discount_percent > 0).then(|| format!("−{}%", self.discount_percent))
    }

    pub fn is_giveaway(self) -> bool {
        self.price.amount.is_zero() && self.discount_percent > 0
    }
}

impl Quote {
    /// Whether it has missed a check, so that its age must be shown with it.
    pub fn is_old(&self, now: Timestamp) -> bool {
        now.duration_since(self.checked) > FRESH_FOR + SignedDuration::from_mins(30)
    }

    pub fn has_expired(&self, now: Timestamp) -> bool {
        now.duration_since(self.checked) > DEAL_FOR
    }

    /// Whether the store itself gave it, for the user's country.
    pub fn is_first_hand(&self) -> bool {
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
    pub fn label(self) -> &'static str {
        match self {
            Self::Discount => "Big discount",
            Self::Target => "Target reached",
            Self::Giveaway => "Giveaway",
        }
    }
}
