//! Converts SQLite rows and columns into model types.

use jiff::Timestamp;
use rusqlite::types::Type;
use rusqlite::{Connection, Row};
use std::str::FromStr;
use std::sync::Arc;

use crate::model::{Availability, Deal, Item, Money, Offer, PastPrice, Quote, SeenOffer};

/// The columns that [`read_quote`] reads. The column `source` holds the store's name, and `via`
/// holds the price source's name.
pub(super) const QUOTE_COLUMNS: &str = "item, source, country, checked_at, listed, amount, \
    quotes.currency, discount, via, store_id, quotes.link, lowest, lowest_currency, lowest_at, \
    confirm_link";

/// The deals in the order of their codes in the column `deal`.
pub(super) const DEAL_CODES: [Option<Deal>; 4] =
    [None, Some(Deal::Target), Some(Deal::Discount), Some(Deal::Giveaway)];

pub(super) fn read_quote(row: &Row) -> rusqlite::Result<Quote> {
    let money = |column| -> rusqlite::Result<_> {
        let parts = parse_column(row, column)?.zip(parse_column(row, column + 1)?);
        Ok(parts.map(|(amount, currency)| Money { amount, currency }))
    };
    let availability = match money(5)? {
        Some(price) => Availability::ForSale(Offer { price, discount_percent: row.get(7)? }),
        None if row.get(4)? => Availability::Unpriced,
        None => Availability::NotSold,
    };
    let time = row.get::<_, Option<i64>>(13)?.and_then(|it| Timestamp::from_second(it).ok());
    Ok(Quote {
        store: row.get(1)?,
        source: row.get::<_, Option<String>>(8)?.map_or_else(|| row.get(1), Ok)?,
        country: row.get(2)?,
        checked: Timestamp::from_second(row.get(3)?).unwrap_or_default(),
        availability,
        store_id: row.get(9)?,
        link: row.get(10)?,
        confirm_link: row.get(14)?,
        lowest_ever: money(11)?.map(|price| PastPrice { price, time }),
    })
}

/// Parses a nullable text column.
pub(super) fn parse_column<T>(row: &Row, column: usize) -> rusqlite::Result<Option<T>>
where
    T: FromStr<Err: std::error::Error + Send + Sync + 'static>,
{
    let text = row.get_ref(column)?.as_str_or_null()?;
    text.map(str::parse).transpose().map_err(|error| {
        rusqlite::Error::FromSqlConversionFailure(column, Type::Text, Box::new(error))
    })
}

/// Adds their stored offers to the `items` written after `revision`, which are sorted by id.
pub(super) fn read_seen_offers(
    db: &Connection,
    revision: i64,
    items: &mut [Arc<Item>],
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
            Arc::make_mut(&mut items[index]).seen_offers.push(SeenOffer {
                store: row.get(1)?,
                country: row.get(2)?,
                offer: Offer { price: Money { amount, currency }, discount_percent: row.get(5)? },
                alerted: DEAL_CODES.get(usize::from(code)).copied().flatten(),
            });
        }
    }
    Ok(())
}
