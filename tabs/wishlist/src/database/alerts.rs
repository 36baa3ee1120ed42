//! Stores the offers that alerts were raised for.

use rusqlite::{Connection, params};

use super::Transaction;
use super::rows::parse_column;
use crate::error::Result;
use crate::model::{Deal, Item, ItemId, Money, Offer, SeenOffer};

/// The deals in the order of their codes in the column `deal`.
const DEAL_CODES: [Option<Deal>; 4] =
    [None, Some(Deal::Target), Some(Deal::Discount), Some(Deal::Giveaway)];

impl Transaction<'_> {
    pub fn replace_seen_offers(&self, id: ItemId, offers: &[SeenOffer]) -> Result<()> {
        self.db.prepare_cached("DELETE FROM alerts WHERE item = ?")?.execute([id])?;
        let mut insert =
            self.db.prepare_cached("INSERT INTO alerts VALUES (?, ?, ?, ?, ?, ?, ?)")?;
        for seen in offers {
            let code = (0..).zip(DEAL_CODES).find(|(_, deal)| *deal == seen.alerted);
            insert.execute(params![
                id,
                seen.store,
                seen.country,
                seen.offer.price.amount.normalize().to_string(),
                seen.offer.price.currency.code(),
                seen.offer.discount_percent,
                code.map_or(0, |(code, _)| code),
            ])?;
        }
        self.touch(id)
    }
}

/// Adds their stored offers to the `items` written after `revision`, which are sorted by id.
pub(super) fn read_seen_offers(
    db: &Connection,
    revision: i64,
    items: &mut [Item],
) -> rusqlite::Result<()> {
    // CROSS JOIN makes SQLite go through the few alerts, and not the items of a large import.
    let mut select = db.prepare_cached(
        "SELECT item, source, country, amount, alerts.currency, discount, deal
         FROM alerts CROSS JOIN items ON item = id WHERE revision > ? ORDER BY alerts.rowid",
    )?;
    let mut rows = select.query([revision])?;
    while let Some(row) = rows.next()? {
        if let Ok(index) = items.binary_search_by_key(&row.get(0)?, |item| item.id)
            && let Some((amount, currency)) = parse_column(row, 3)?.zip(parse_column(row, 4)?)
        {
            let code: u8 = row.get(6)?;
            items[index].seen_offers.push(SeenOffer {
                store: row.get(1)?,
                country: row.get(2)?,
                offer: Offer { price: Money { amount, currency }, discount_percent: row.get(5)? },
                alerted: DEAL_CODES.get(usize::from(code)).copied().flatten(),
            });
        }
    }
    Ok(())
}
