//! Writes the settings.

use rusqlite::params;

use super::{Settings, Transaction};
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
}
