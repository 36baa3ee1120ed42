//! Creates alerts, and makes sure that each is raised only once.

use jiff::Timestamp;
use std::sync::Arc;

use crate::database::Database;
use crate::error::Result;
use crate::model::{Deal, Item, ItemId};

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
            Some(format!("It costs {} on {}.", quote.offer()?.price, quote.store))
        });
        let target = self.item.wish.target_text().map(|it| format!("Your target is {it}."));
        [price, target].into_iter().flatten().collect::<Vec<_>>().join(" ")
    }
}

/// Returns alerts for new deals, and for those `events` that the user has enabled.
pub fn collect(
    database: &Database,
    events: Vec<(ItemId, AlertReason)>,
    now: Timestamp,
) -> Result<Vec<Alert>> {
    let mut alerts = claim_deals(database, now)?;
    let snapshot = database.snapshot();
    for (id, reason) in events {
        let is_wanted = match reason {
            AlertReason::Released => snapshot.settings.alerts.release,
            _ => snapshot.settings.alerts.lowest && alerts.iter().all(|it| it.item.id != id),
        };
        if is_wanted && let Some(item) = snapshot.get(id) {
            alerts.push(Alert { item: item.clone(), reason });
        }
    }
    Ok(alerts)
}

/// Returns alerts for new and better deals, and resets items whose price has risen again.
///
/// Each deal is marked in the database first, so neither a restart nor a second window repeats the
/// alert.
fn claim_deals(database: &Database, now: Timestamp) -> Result<Vec<Alert>> {
    let snapshot = database.snapshot();
    let rule = snapshot.settings.deal_rule(now);
    let deal_changed = |item: &&Arc<Item>| {
        let current = item.best_quote().filter(|it| !it.is_stale(now) && it.offer().is_some());
        current.is_some() && item.deal(rule) != item.alerted
    };
    if !snapshot.items.iter().any(|item| deal_changed(&item)) {
        return Ok(Vec::new());
    }
    database.write(|transaction| {
        let mut alerts = Vec::new();
        for item in transaction.before.items.iter().filter(deal_changed) {
            let deal = item.deal(rule);
            transaction.set_alerted(item.id, deal)?;
            if deal > item.alerted
                && let Some(deal) = deal
            {
                alerts.push(Alert { item: item.clone(), reason: AlertReason::Deal(deal) });
            }
        }
        Ok(alerts)
    })
}
