//! Stored prices and their history.

use jiff::Timestamp;
use rusqlite::{OptionalExtension as _, params};
use rust_decimal::Decimal;

use super::rows::parse_column;
use super::{Database, Transaction};
use crate::error::Result;
use crate::model::{Availability, GOG, Item, ItemId, Money, PastPrice, Quote, STEAM};

/// A price, and the time at which it was first seen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PricePoint {
    pub seen: Timestamp,
    pub amount: Decimal,
}

impl Transaction<'_> {
    /// Replaces an item's quotes from one source. Returns whether any price is a new low.
    pub fn record_quotes(&self, item: &Item, source: &str, quotes: &[Quote]) -> Result<bool> {
        let mut delete = self.db.prepare_cached("DELETE FROM quotes WHERE item = ? AND via = ?")?;
        delete.execute(params![item.id, source])?;
        let mut is_lowest = false;
        for quote in quotes {
            self.insert_quote(item.id, quote)?;
            if let Some(offer) = quote.offer() {
                is_lowest |= self.is_new_low(item, quote, offer.price)?;
                self.add_to_history(item.id, quote, offer.price)?;
            }
        }
        self.touch(item.id)?;
        Ok(is_lowest)
    }

    fn insert_quote(&self, id: ItemId, quote: &Quote) -> Result<()> {
        let offer = quote.offer();
        let lowest = quote.lowest_ever;
        let mut insert = self.db.prepare_cached(
            "REPLACE INTO quotes VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        )?;
        insert.execute(params![
            id,
            quote.store,
            quote.country,
            quote.checked.as_second(),
            quote.availability != Availability::NotSold,
            offer.map(|offer| offer.price.amount.normalize().to_string()),
            offer.map(|offer| offer.price.currency.code()),
            offer.map(|offer| offer.discount_percent),
            quote.source,
            quote.store_id,
            quote.link,
            lowest.map(|it| it.price.amount.to_string()),
            lowest.map(|it| it.price.currency.code()),
            lowest.and_then(|it| it.time).map(Timestamp::as_second),
            quote.confirm_link,
        ])?;
        Ok(())
    }

    /// Whether the price has dropped below every price seen before. A store's first price never
    /// counts.
    fn is_new_low(&self, item: &Item, quote: &Quote, price: Money) -> Result<bool> {
        let is_above = |it: Money| it.currency == price.currency && it.amount > price.amount;
        let earlier =
            item.quotes.iter().find(|it| it.store == quote.store && it.country == quote.country);
        let known_lows = item.quotes.iter().chain([quote]).filter_map(|it| it.lowest_ever);
        let is_lower =
            |it: PastPrice| it.price.currency == price.currency && it.price.amount < price.amount;
        let has_dropped = earlier.and_then(Quote::offer).is_some_and(|it| is_above(it.price));
        if !has_dropped || known_lows.into_iter().any(is_lower) {
            return Ok(false);
        }
        let mut select =
            self.db.prepare_cached("SELECT amount FROM history WHERE item = ? AND currency = ?")?;
        let seen = select.query_map(params![item.id, price.currency.code()], |row| {
            parse_column::<Decimal>(row, 0)
        })?;
        Ok(seen.collect::<Result<Vec<_>, _>>()?.iter().all(|amount| *amount > Some(price.amount)))
    }

    fn add_to_history(&self, id: ItemId, quote: &Quote, price: Money) -> Result<()> {
        let price = (price.amount.normalize().to_string(), price.currency.code().to_owned());
        let last = self.db.query_row(
            "SELECT amount, currency FROM history WHERE item = ? AND source = ?
             ORDER BY seen_at DESC, rowid DESC",
            params![id, quote.store],
            |row| row.try_into(),
        );
        if last.optional()?.as_ref() != Some(&price) {
            self.db.execute(
                "INSERT INTO history VALUES (?, ?, ?, ?, ?)",
                params![id, quote.store, quote.checked.as_second(), price.0, price.1],
            )?;
        }
        Ok(())
    }

    /// Deletes those of an item's quotes that `is_doubtful` selects and that may have been found by
    /// its title. The next check looks the game up again.
    pub(super) fn delete_title_matches(
        &self,
        item: &Item,
        is_doubtful: impl Fn(&Quote) -> bool,
    ) -> Result<()> {
        for quote in &item.quotes {
            let is_by_id =
                quote.source == STEAM || (quote.source == GOG && item.wish.gog_id.is_some());
            if !is_by_id && is_doubtful(quote) {
                let sql = "DELETE FROM quotes WHERE item = ? AND source = ?";
                self.db.execute(sql, params![item.id, quote.store])?;
            }
        }
        Ok(())
    }

    pub(super) fn delete_prices(&self, id: ItemId) -> Result<()> {
        self.db.execute("DELETE FROM quotes WHERE item = ?", [id])?;
        self.db.execute("DELETE FROM history WHERE item = ?", [id])?;
        self.db.execute("DELETE FROM alerts WHERE item = ?", [id])?;
        Ok(())
    }

    /// Deletes the quotes of a source that is no longer checked. The price history is kept.
    pub(super) fn delete_source_quotes(&self, source: &str) -> Result<()> {
        self.db.execute(
            "UPDATE items SET revision = ? WHERE id IN (SELECT item FROM quotes WHERE via = ?)",
            params![self.revision(), source],
        )?;
        self.db.execute("DELETE FROM quotes WHERE via = ?", [source])?;
        Ok(())
    }

    pub(super) fn transfer_prices(&self, from: &Item, to: &Item) -> Result<()> {
        self.db
            .execute("UPDATE OR REPLACE quotes SET item = ? WHERE item = ?", [to.id, from.id])?;
        self.db.execute("UPDATE history SET item = ? WHERE item = ?", [to.id, from.id])?;
        self.db.execute("UPDATE OR IGNORE alerts SET item = ? WHERE item = ?", [to.id, from.id])?;
        self.touch(to.id)
    }
}

impl Database {
    /// The price history for the store and currency of `quote`, oldest first.
    pub fn history(&self, id: ItemId, quote: &Quote) -> Result<Vec<PricePoint>> {
        let currency = quote.offer().map(|offer| offer.price.currency.code());
        let db = self.db.lock();
        let mut select = db.connection().prepare_cached(
            "SELECT seen_at, amount FROM history WHERE item = ? AND source = ? AND currency = ?
             ORDER BY seen_at, rowid",
        )?;
        let points = select.query_map(params![id, quote.store, currency], |row| {
            Ok(PricePoint {
                seen: Timestamp::from_second(row.get(0)?).unwrap_or_default(),
                amount: parse_column(row, 1)?.unwrap_or_default(),
            })
        })?;
        Ok(points.collect::<Result<_, _>>()?)
    }
}
