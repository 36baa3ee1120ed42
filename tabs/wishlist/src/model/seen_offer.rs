//! What is remembered about a price, so that its alert is not repeated.

use super::{Deal, Offer, Quote};

/// The last offer of one store, in one country and currency, for a game that has raised an alert.
///
/// Unlike a [`Quote`], it outlives a change of country, a source being switched off, and a reply
/// without a price.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SeenOffer {
    pub store: String,
    pub country: String,
    pub offer: Offer,
    /// The best kind of deal that the user already knows this offer to be.
    pub alerted: Option<Deal>,
}

impl SeenOffer {
    /// Whether `quote` has a price from the same store, country and currency.
    pub fn is_continued_by(&self, quote: &Quote) -> bool {
        self.store == quote.store
            && self.country == quote.country
            && quote.offer().is_some_and(|it| it.price.currency == self.offer.price.currency)
    }
}
