//! Creates alerts, and makes sure that each is raised only once.

use jiff::Timestamp;
use std::sync::Arc;

use super::deal_review::DealReview;
use crate::database::{Database, Snapshot};
use crate::error::Result;
use crate::model::{Deal, Item, ItemId};
use crate::ownership::Ownership;

/// The event that an alert reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AlertReason {
    Deal(Deal),
    Lowest,
    Released,
}

/// News about one game, for a notification.
#[derive(Clone, Debug)]
pub struct Alert {
    pub item: Arc<Item>,
    pub reason: AlertReason,
}

impl Alert {
    pub fn headline(&self) -> String {
        let name = self.item.wish.name();
        let percent = self.item.best_offer().map_or(0, |offer| offer.discount_percent);
        match self.reason {
            AlertReason::Deal(Deal::Target) => format!("{name} reached your target price"),
            AlertReason::Deal(Deal::Giveaway) => format!("{name} is being given away"),
            AlertReason::Deal(Deal::Discount) => format!("{name} is {percent}% off"),
            AlertReason::Lowest => format!("{name} is at a new lowest price"),
            AlertReason::Released => format!("{name} is out"),
        }
    }

    pub fn detail(&self) -> String {
        let price = self.item.best_quote().and_then(|quote| {
            let price = quote.offer()?.price;
            Some(if self.item.is_upcoming() {
                format!("A pre-order costs {price} on {}.", quote.store)
            } else {
                format!("It costs {price} on {}.", quote.store)
            })
        });
        let target = self.item.wish.target_text().map(|it| format!("Your target is {it}."));
        [price, target].into_iter().flatten().collect::<Vec<_>>().join(" ")
    }
}

/// Returns alerts for new deals, and for those `events` that the user has enabled. An owned game
/// raises none. Loading the library starts the Games plugin, so that is done only when it matters.
pub fn collect(
    database: &Database,
    events: Vec<(ItemId, AlertReason)>,
    load_ownership: &dyn Fn() -> Arc<Ownership>,
    now: Timestamp,
) -> Result<Vec<Alert>> {
    let snapshot = database.snapshot();
    let rule = snapshot.settings.deal_rule(now);
    let is_relevant = |item: &Arc<Item>| !item.seen_offers.is_empty() || item.deal(rule).is_some();
    if events.is_empty() && !snapshot.items.iter().any(is_relevant) {
        return Ok(Vec::new());
    }
    let ownership = load_ownership();
    let mut alerts = claim_deals(database, &ownership, now)?;
    for (id, reason) in events {
        let is_wanted = match reason {
            AlertReason::Released => snapshot.settings.alerts.release,
            _ => snapshot.settings.alerts.lowest && alerts.iter().all(|it| it.item.id != id),
        };
        if is_wanted
            && let Some(item) = snapshot.get(id)
            && ownership.find(item).is_none()
        {
            alerts.push(Alert { item: item.clone(), reason });
        }
    }
    Ok(alerts)
}

/// Returns alerts for new and better deals. Each is marked in the database first, so neither a
/// restart nor a second window repeats it.
fn claim_deals(database: &Database, ownership: &Ownership, now: Timestamp) -> Result<Vec<Alert>> {
    if changed_reviews(&database.snapshot(), ownership, now).next().is_none() {
        return Ok(Vec::new());
    }
    database.write(|transaction| {
        let mut alerts = Vec::new();
        for (item, review) in changed_reviews(transaction.before, ownership, now) {
            transaction.replace_seen_offers(item.id, &review.seen_offers)?;
            if let Some(deal) = review.news {
                alerts.push(Alert { item: item.clone(), reason: AlertReason::Deal(deal) });
            }
        }
        Ok(alerts)
    })
}

/// The items for which there is something new to remember.
fn changed_reviews<'a>(
    snapshot: &'a Snapshot,
    ownership: &Ownership,
    now: Timestamp,
) -> impl Iterator<Item = (&'a Arc<Item>, DealReview)> {
    let rule = snapshot.settings.deal_rule(now);
    snapshot.items.iter().filter_map(move |item| {
        let deal = ownership.deal(item, rule);
        if deal.is_none() && item.seen_offers.is_empty() {
            return None;
        }
        let review = DealReview::new(item, deal, rule);
        (review.seen_offers != item.seen_offers).then_some((item, review))
    })
}
