//! Stored prices and their history.

use jiff::Timestamp;
use rusqlite::{OptionalExtension as _, params};
use rust_decimal::Decimal;

use super::snapshot::parsed;
use super::{Edit, Store};
use crate::error::Result;
use crate::model::{Availability, ItemId, Quote};

/// The moment at which a price was first seen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PricePoint {
    pub seen: Timestamp,
    pub amount: Decimal,
}

impl Edit<'_> {
    /// Stores a source's answer, and adds to the history if the price has changed.
    pub fn record_quote(&self, id: ItemId, quote: &Quote) -> Result<()> {
        let offer = quote.offer();
        let amount = offer.map(|offer| offer.price.amount.normalize().to_string());
        let currency = offer.map(|offer| offer.price.currency.code().to_owned());
        let checked = quote.checked.as_second();
        self.db.execute(
            "REPLACE INTO quotes VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
            params![
                id,
                quote.source,
                quote.country,
                checked,
                quote.availability != Availability::NotSold,
                amount,
                currency,
                offer.map(|offer| offer.discount_percent),
            ],
        )?;
        if let Some(price) = amount.zip(currency) {
            let last = self.db.query_row(
                "SELECT amount, currency FROM history WHERE item = ? AND source = ?
                 ORDER BY seen_at DESC, rowid DESC",
                params![id, quote.source],
                |row| row.try_into(),
            );
            if last.optional()?.as_ref() != Some(&price) {
                self.db.execute(
                    "INSERT INTO history VALUES (?, ?, ?, ?, ?)",
                    params![id, quote.source, checked, price.0, price.1],
                )?;
            }
        }
        // Stamps the item, so that snapshots read its quotes again.
        self.set_alerted(id, self.item(id)?.alerted)
    }

    pub fn set_alerted(&self, id: ItemId, alerted: bool) -> Result<()> {
        self.set(id, "alerted", Some(alerted.into()))
    }

    pub(super) fn forget_prices(&self, id: ItemId) -> Result<()> {
        self.db.execute("DELETE FROM quotes WHERE item = ?", [id])?;
        self.db.execute("DELETE FROM history WHERE item = ?", [id])?;
        Ok(())
    }
}

impl Store {
    /// The prices that led up to `quote`, oldest first: same source, same currency.
    pub fn history(&self, id: ItemId, quote: &Quote) -> Result<Vec<PricePoint>> {
        let currency = quote.offer().map(|offer| offer.price.currency.code());
        let db = self.db.lock();
        let mut select = db.prepare_cached(
            "SELECT seen_at, amount FROM history WHERE item = ? AND source = ? AND currency = ?
             ORDER BY seen_at, rowid",
        )?;
        let points = select.query_map(params![id, quote.source, currency], |row| {
            Ok(PricePoint {
                seen: Timestamp::from_second(row.get(0)?).unwrap_or_default(),
                amount: parsed(row, 1)?.unwrap_or_default(),
            })
        })?;
        Ok(points.collect::<Result<_, _>>()?)
    }
}
