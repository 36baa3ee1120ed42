use jiff::SignedDuration;

use super::{Availability, Currency, Deal, DealRule, Offer, Page, PastPrice, Quote, Release, Wish};

/// A quote that lags this far behind a game's latest cannot be compared with it.
const COMPARABLE_WITHIN: SignedDuration = SignedDuration::from_hours(24);

/// Names an item for good: ids are never used again.
pub type ItemId = i64;

/// A stored wish, with what the stores last said.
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
    /// One for each store that has answered.
    pub quotes: Vec<Quote>,
    pub page: Option<Box<Page>>,
    /// The current deal, once the user has been told of it.
    pub alerted: Option<Deal>,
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

impl Item {
    pub fn identity(&self) -> Identity<'_> {
        Identity::of(&self.wish, &self.key)
    }

    pub fn release(&self) -> Option<&Release> {
        self.page.as_ref()?.release.as_ref()
    }

    pub fn is_upcoming(&self) -> bool {
        self.release().is_some_and(|release| release.is_upcoming)
    }

    pub fn cover(&self) -> Option<&str> {
        self.page.as_ref()?.cover.as_deref()
    }

    /// The quote to show: a giveaway, or the lowest in one currency, or failing that any.
    ///
    /// That currency is the target's, or else a local store's, and the dollar only if there is no
    /// other: stores and price trackers fall back on it.
    pub fn best_quote(&self) -> Option<&Quote> {
        let latest = self.quotes.iter().map(|quote| quote.checked).max()?;
        let recent = || {
            (self.quotes.iter()).filter(|it| latest.duration_since(it.checked) <= COMPARABLE_WITHIN)
        };
        let offers = || recent().filter_map(|quote| Some((quote, quote.offer()?)));
        let preferred = offers().min_by_key(|(quote, offer)| {
            let currency = offer.price.currency;
            let is_other = self.wish.currency != Some(currency);
            (!offer.is_giveaway(), is_other, !quote.is_first_hand(), currency == Currency::USD)
        });
        let Some((_, preferred)) = preferred else {
            return recent().min_by_key(|quote| quote.availability == Availability::NotSold);
        };
        let comparable = offers().filter(|(_, it)| it.price.currency == preferred.price.currency);
        Some(comparable.min_by_key(|(quote, it)| (it.price.amount, !quote.is_first_hand()))?.0)
    }

    /// The best quote, the others in its currency, those in other currencies, then the unpriced.
    pub fn ranked_quotes(&self) -> Vec<&Quote> {
        let (best, currency) = (self.best_quote(), self.best_offer().map(|it| it.price.currency));
        let mut quotes: Vec<_> = self.quotes.iter().collect();
        quotes.sort_by_key(|quote| {
            let price = quote.offer().map(|offer| offer.price);
            let rank =
                price.map(|it| (Some(it.currency) != currency, it.currency.code(), it.amount));
            (Some(*quote) != best, rank.is_none(), rank)
        });
        quotes
    }

    /// A quote's price, or why there is none. Steam's page tells free from unreleased.
    pub fn price_text(&self, quote: &Quote) -> String {
        match (quote.availability, self.release()) {
            (Availability::Unpriced, Some(release)) if release.is_upcoming => "Not out yet".into(),
            (Availability::Unpriced, Some(_)) => "Free or not on sale".into(),
            (availability, _) => availability.to_string(),
        }
    }

    pub fn best_offer(&self) -> Option<Offer> {
        self.best_quote()?.offer()
    }

    /// The lowest price that a source knows of, in the best offer's currency if there is one.
    pub fn lowest_ever(&self) -> Option<PastPrice> {
        let currency = self.best_offer().map(|offer| offer.price.currency);
        let known = self.quotes.iter().filter_map(|quote| quote.lowest_ever);
        known.min_by_key(|it| {
            (Some(it.price.currency) != currency, it.price.currency.code(), it.price.amount)
        })
    }

    /// Whether the price is at or below the target. `None` when they cannot be compared.
    pub fn meets_target(&self) -> Option<bool> {
        let (target, price) = (self.wish.target?, self.best_offer()?.price);
        (self.wish.currency == Some(price.currency)).then_some(price.amount <= target)
    }

    pub fn deal(&self, rule: DealRule) -> Option<Deal> {
        let offer = self.best_quote().filter(|quote| !quote.has_expired(rule.now))?.offer()?;
        if offer.is_giveaway() {
            Some(Deal::Giveaway)
        } else if self.meets_target() == Some(true) {
            Some(Deal::Target)
        } else {
            rule.discount.filter(|least| offer.discount_percent >= *least).map(|_| Deal::Discount)
        }
    }

    pub fn is_deal(&self, rule: DealRule) -> bool {
        self.deal(rule).is_some()
    }
}
