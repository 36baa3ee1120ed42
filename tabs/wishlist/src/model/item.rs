//! A stored wish, and how its best price and its deal are chosen.

use jiff::{SignedDuration, Timestamp};

use super::{
    Availability, Currency, Deal, DealRule, Market, Offer, PastPrice, Quote, Release, SeenOffer,
    StorePage, TargetProblem, Wish,
};

/// A quote that is older than the game's newest quote by more than this is left out of comparisons.
const COMPARABLE_WITHIN: SignedDuration = SignedDuration::from_hours(24);

/// Identifies an item permanently. Ids are never reused.
pub type ItemId = i64;

/// A stored wish, with the latest data from the stores.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Item {
    pub id: ItemId,
    /// The sort key for the user's own order.
    pub position: i64,
    pub wish: Wish,
    /// The [`tab_contracts::title_key`] of the title.
    pub title_key: String,
    /// The name, tags and notes, prepared for searching.
    pub search_key: tab_kit::text::SearchKey,
    /// The latest quote from each store.
    pub quotes: Vec<Quote>,
    pub page: Option<Box<StorePage>>,
    /// Empty unless the user has been alerted to a deal that was not seen to end.
    pub seen_offers: Vec<SeenOffer>,
}

/// The key for detecting duplicates: a store's id if there is one, or else the title's key.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Identity<'a> {
    Steam(u32),
    Gog(u32),
    Title(&'a str),
}

impl<'a> Identity<'a> {
    pub fn new(wish: &Wish, key: &'a str) -> Self {
        let by_id = wish.steam_appid.map(Self::Steam).or(wish.gog_id.map(Self::Gog));
        by_id.unwrap_or(Self::Title(key))
    }
}

impl Item {
    pub fn identity(&self) -> Identity<'_> {
        Identity::new(&self.wish, &self.title_key)
    }

    pub fn release(&self) -> Option<&Release> {
        self.page.as_ref()?.release.as_ref()
    }

    pub fn is_upcoming(&self) -> bool {
        self.release().is_some_and(|release| release.is_upcoming)
    }

    /// Whether the game has a Steam page that Steam has not yet described.
    pub fn lacks_page(&self) -> bool {
        self.wish.steam_appid.is_some()
            && self.page.as_ref().is_none_or(|page| page.checked == Timestamp::UNIX_EPOCH)
    }

    /// The years that tell this game from another of the same title. A game that is still to come
    /// may already be out elsewhere, so it has the current year too.
    pub fn release_years(&self, now: Timestamp) -> Vec<i16> {
        let Some(release) = self.release() else { return Vec::new() };
        let this_year = release.is_upcoming.then(|| jiff::tz::Offset::UTC.to_datetime(now).year());
        let years = [release.first_year, release.date.map(|date| date.year()), this_year];
        years.into_iter().flatten().collect()
    }

    pub fn cover(&self) -> Option<&str> {
        self.page.as_ref()?.cover.as_deref()
    }

    /// The quote to show: a giveaway, or else the lowest price in the preferred currency, or else a
    /// quote without a price.
    ///
    /// The preferred currency is the target's, or else that of a store in the user's country. US
    /// dollars come last, because stores and price trackers use them as a fallback.
    pub fn best_quote(&self) -> Option<&Quote> {
        let latest = self.quotes.iter().map(|quote| quote.checked).max()?;
        let recent = || {
            self.quotes.iter().filter(|it| latest.duration_since(it.checked) <= COMPARABLE_WITHIN)
        };
        let offers = || recent().filter_map(|quote| Some((quote, quote.offer()?)));
        let preferred = offers().min_by_key(|(quote, offer)| {
            let currency = offer.price.currency;
            let is_other = self.wish.currency != Some(currency);
            (!offer.is_giveaway(), is_other, !quote.is_direct(), currency == Currency::USD)
        });
        let Some((_, preferred)) = preferred else {
            return recent().min_by_key(|quote| quote.availability == Availability::NotSold);
        };
        let comparable = offers().filter(|(_, it)| it.price.currency == preferred.price.currency);
        Some(comparable.min_by_key(|(quote, it)| (it.price.amount, !quote.is_direct()))?.0)
    }

    /// All quotes in display order: the best, the others in its currency, those in other
    /// currencies, and those without a price.
    pub fn ranked_quotes(&self) -> Vec<&Quote> {
        let best = self.best_quote();
        let currency = self.best_offer().map(|it| it.price.currency);
        let mut quotes: Vec<_> = self.quotes.iter().collect();
        quotes.sort_by_key(|quote| {
            let price = quote.offer().map(|offer| offer.price);
            let rank =
                price.map(|it| (Some(it.currency) != currency, it.currency.code(), it.amount));
            (Some(*quote) != best, rank.is_none(), rank)
        });
        quotes
    }

    /// A quote's price, or the reason that it has none. The release date distinguishes a free game
    /// from an unreleased one.
    pub fn price_text(&self, quote: &Quote) -> String {
        match (quote.availability, self.release()) {
            (Availability::Unpriced, Some(release)) if release.is_upcoming => "Not out yet".into(),
            (Availability::Unpriced, Some(_)) => "Free or not on sale".into(),
            (availability, _) => availability.to_string(),
        }
    }

    /// Like [`Self::price_text`], for a quote that is shown without its store. Other stores may not
    /// have been asked, so "Not sold" names the one that was.
    pub fn summary_price_text(&self, quote: &Quote) -> String {
        match quote.availability {
            Availability::NotSold => format!("Not sold on {}", quote.store),
            _ => self.price_text(quote),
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
        let target = self.wish.target?;
        let price = self.best_offer()?.price;
        if self.wish.currency != Some(price.currency) {
            return None;
        }
        Some(price.amount <= target)
    }

    /// Why the target is never compared with a price. The game's own prices decide, and until it
    /// has one, the currencies that `market` expects.
    pub fn target_problem(&self, market: Market) -> Option<TargetProblem> {
        let mut offers = self.quotes.iter().filter_map(Quote::offer);
        if offers.any(|offer| Some(offer.price.currency) == self.wish.currency) {
            return None;
        }
        let actual = self.best_offer().map(|offer| Some(offer.price.currency));
        let market = actual.map_or(market, |steam| Market { steam, gog: None, ..market });
        market.target_problem(&self.wish)
    }

    /// The kind of deal that the best price is, whether or not the user owns the game.
    pub fn deal(&self, rule: DealRule) -> Option<Deal> {
        let offer = self.best_quote().filter(|quote| !quote.has_expired(rule.now))?.offer()?;
        self.deal_at(offer, rule)
    }

    /// The kind of deal that `offer` would be.
    pub fn deal_at(&self, offer: Offer, rule: DealRule) -> Option<Deal> {
        let meets_target = self.wish.currency == Some(offer.price.currency)
            && self.wish.target.is_some_and(|target| offer.price.amount <= target);
        if offer.is_giveaway() {
            Some(Deal::Giveaway)
        } else if meets_target {
            Some(Deal::Target)
        } else if rule.discount.is_some_and(|minimum| offer.discount_percent >= minimum) {
            Some(Deal::Discount)
        } else {
            None
        }
    }
}
