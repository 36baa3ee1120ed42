//! Writes the settings, and tracks the app ids on the followed Steam wishlist.

use rusqlite::params;
use std::collections::HashSet;

use super::{Database, Settings, Transaction};
use crate::error::Result;

impl Transaction<'_> {
    /// Changes the settings, and deletes the quotes of any source that is switched off.
    pub fn change_settings(&self, change: impl FnOnce(&mut Settings)) -> Result<()> {
        let mut settings = Settings::read(self.db)?;
        change(&mut settings);
        let options = serde_json::to_string(&settings)
            .map_err(|error| rusqlite::Error::ToSqlConversionFailure(error.into()))?;
        self.db.execute(
            "UPDATE state SET check_prices = ?, country = ?, options = ?",
            params![settings.check_prices, settings.country.map(|it| it.alpha2()), options],
        )?;
        for (source, _) in settings.sources.iter().filter(|(_, is_on)| !**is_on) {
            if self.before.settings.sources.get(source) != Some(&false) {
                self.delete_source_quotes(source)?;
            }
        }
        Ok(())
    }

    /// Stores the app ids that the followed wishlist has now. Returns the previous ids.
    pub fn replace_followed(&self, appids: impl Iterator<Item = u32>) -> Result<HashSet<u32>> {
        let mut delete = self.db.prepare("DELETE FROM followed RETURNING appid")?;
        let before = delete.query_map([], |row| row.get(0))?.collect::<Result<_, _>>()?;
        let mut insert = self.db.prepare("INSERT OR IGNORE INTO followed (appid) VALUES (?)")?;
        for appid in appids {
            insert.execute([appid])?;
        }
        Ok(before)
    }
}

impl Database {
    /// The app ids that the followed wishlist had at the last sync.
    pub fn followed_appids(&self) -> Result<HashSet<u32>> {
        let db = self.db.lock();
        let mut select = db.connection().prepare("SELECT appid FROM followed")?;
        Ok(select.query_map([], |row| row.get(0))?.collect::<Result<_, _>>()?)
    }
}
