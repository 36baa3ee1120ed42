//! What the user is told, and that they are told once.

use jiff::Timestamp;
use std::sync::Arc;

use crate::error::Result;
use crate::model::{Deal, Item, ItemId};
use crate::store::Store;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    Deal(Deal),
    Lowest,
    Released,
}

#[derive(Clone, Debug)]
pub struct Alert {
    pub item: Arc<Item>,
    pub reason: Reason,
}

impl Alert {
    pub fn headline(&self) -> String {
        let name = self.item.wish.name();
        let percent = self.item.best_offer().map_or(0, |offer| offer.discount_percent);
        match self.reason {
            Reason::Deal(Deal::Target) => format!("{name} reached your target price"),
            Reason::Deal(Deal::Giveaway) => format!("{name} is being given away"),
            Reason::Deal(Deal::Discount) => format!("{name} is {percent}% off"),
            Reason::Lowest => format!("{name} is at a new lowest price"),
            Reason::Released => format!("{name} is out"),
        }
    }

    pub fn detail(&self) -> String {
        let price = self.item.best_quote().and_then(|quote| {
            Some(format!("It costs {} on {}.", quote.offer()?.price, quote.store))
        });
        let target = self.item.wish.target_text().map(|it| format!("Your target is {it}."));
        [price, target].into_iter().flatten().collect::<Vec<_>>().join(" ")
    }
}

/// The new deals, and those of the `events` that the user wants to hear of.
pub fn collect(store: &Store, events: Vec<(ItemId, Reason)>, now: Timestamp) -> Result<Vec<Alert>> {
    let mut alerts = claim_deals(store, now)?;
    let snapshot = store.snapshot();
    for (id, reason) in events {
        let is_wanted = match reason {
            Reason::Released => snapshot.settings.alerts.release,
            _ => snapshot.settings.alerts.lowest && alerts.iter().all(|it| it.item.id != id),
        };
        if let Some(item) = snapshot.get(id).filter(|_| is_wanted) {
            alerts.push(Alert { item: item.clone(), reason });
        }
    }
    Ok(alerts)
}

/// Marks new and better deals as told, and re-arms items whose price has risen again.
/// The mark is stored first, so neither a restart nor a second window tells the user twice.
fn claim_deals(store: &Store, now: Timestamp) -> Result<Vec<Alert>> {
    let snapshot = store.snapshot();
    let rule = snapshot.settings.deal_rule(now);
    let has_turned = |item: &&Arc<Item>| {
        let current = item.best_quote().filter(|it| !it.is_old(now) && it.offer().is_some());
        current.is_some() && item.deal(rule) != item.alerted
    };
    if !snapshot.items.iter().any(|item| has_turned(&item)) {
        return Ok(Vec::new());
    }
    store.write(|edit| {
        let mut alerts = Vec::new();
        for item in edit.before.items.iter().filter(has_turned) {
            let deal = item.deal(rule);
            edit.set_alerted(item.id, deal)?;
            if let Some(deal) = deal.filter(|_| deal > item.alerted) {
                alerts.push(Alert { item: item.clone(), reason: Reason::Deal(deal) });
            }
        }
        Ok(alerts)
    })
}
