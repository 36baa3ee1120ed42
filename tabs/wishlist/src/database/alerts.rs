//! Stores the offers that alerts were raised for.

use rusqlite::params;

use super::Transaction;
use super::rows::DEAL_CODES;
use crate::error::Result;
use crate::model::{ItemId, SeenOffer};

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
