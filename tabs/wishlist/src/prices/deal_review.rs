//! Decides whether a game's deal is news to the user.
//!
//! A deal ends only when its own store is seen to change the price. Time passing, an error, another
//! country or a changed setting does not end it, so none of them repeats its alert.

use crate::model::{Deal, DealRule, Item, Offer, Quote, SeenOffer};

/// What to remember of an item's offers, and the deal to announce.
pub struct DealReview {
    pub seen_offers: Vec<SeenOffer>,
    pub news: Option<Deal>,
}

impl DealReview {
    /// `deal` is the item's deal, or `None` if it is not to be announced because the game is owned.
    pub fn new(item: &Item, deal: Option<Deal>, rule: DealRule) -> Self {
        let mut seen_offers = item.seen_offers.clone();
        for (quote, offer) in current_offers(item, rule) {
            if let Some(seen) = seen_offers.iter_mut().find(|it| it.is_continued_by(quote)) {
                if seen.offer.price != offer.price {
                    seen.alerted = still_alerted(item, seen, rule).min(item.deal_at(offer, rule));
                }
                seen.offer = offer;
            }
        }

        let best = item.best_quote().filter(|quote| !quote.is_stale(rule.now));
        let deal = best.and(deal);
        let is_known = best.is_some_and(|best| is_known(item, &seen_offers, best, deal, rule));

        for (quote, offer) in current_offers(item, rule) {
            let alerted = item.deal_at(offer, rule).min(deal);
            match seen_offers.iter_mut().find(|it| it.is_continued_by(quote)) {
                Some(seen) => seen.alerted = seen.alerted.max(alerted),
                None => seen_offers.push(SeenOffer {
                    store: quote.store.clone(),
                    country: quote.country.clone(),
                    offer,
                    alerted,
                }),
            }
        }
        if seen_offers.iter().all(|seen| seen.alerted.is_none()) {
            seen_offers.clear();
        }
        Self { seen_offers, news: if is_known { None } else { deal } }
    }
}

fn current_offers(item: &Item, rule: DealRule) -> impl Iterator<Item = (&Quote, Offer)> {
    let current = item.quotes.iter().filter(move |quote| !quote.is_stale(rule.now));
    current.filter_map(|quote| Some((quote, quote.offer()?)))
}

/// The deal that was announced for an offer, as far as today's target and settings make it one.
fn still_alerted(item: &Item, seen: &SeenOffer, rule: DealRule) -> Option<Deal> {
    seen.alerted.min(item.deal_at(seen.offer, rule))
}

/// Whether the user has been told of the `deal` that `best` offers, or of one as good.
fn is_known(
    item: &Item,
    seen_offers: &[SeenOffer],
    best: &Quote,
    deal: Option<Deal>,
    rule: DealRule,
) -> bool {
    let is_first_sight = !seen_offers.iter().any(|seen| seen.is_continued_by(best));
    seen_offers.iter().filter(|seen| seen.alerted >= deal).any(|seen| {
        let is_same_price = best.offer().is_some_and(|it| it.price == seen.offer.price);
        if seen.is_continued_by(best) || (is_first_sight && is_same_price) {
            return true;
        }
        let is_same_sale_abroad = is_first_sight && seen.store == best.store;
        let is_still_on = current_offers(item, rule).any(|(quote, _)| seen.is_continued_by(quote));
        (is_same_sale_abroad || is_still_on) && still_alerted(item, seen, rule) >= deal
    })
}
