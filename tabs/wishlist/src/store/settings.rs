//! What the user has agreed to, and wants to be told.

use isocountry::CountryCode;
use jiff::Timestamp;
use rusqlite::types::Type;
use rusqlite::{Connection, params};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, HashSet};

use super::{Edit, Store};
use crate::error::Result;
use crate::model::{DealRule, STEAM};

/// The first two fields have columns of their own; the rest are stored as JSON.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    #[serde(skip)]
    pub check_prices: bool,
    #[serde(skip)]
    pub country: Option<CountryCode>,
    /// The price sources that the user has switched on or off, by name.
    pub sources: BTreeMap<String, bool>,
    /// Until the user decides, these two are on while Steam's prices are checked.
    pub suggestions: Option<bool>,
    pub covers: Option<bool>,
    pub alerts: AlertSettings,
    pub followed: Option<Followed>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct AlertSettings {
    /// The least percentage off that makes any game a deal.
    pub discount: Option<u8>,
    pub lowest: bool,
    pub release: bool,
}

impl Default for AlertSettings {
    fn default() -> Self {
        Self { discount: None, lowest: false, release: true }
    }
}

/// The Steam wishlist that this one is kept in step with.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Followed {
    pub account: u64,
    pub name: String,
    pub synced: Timestamp,
}

impl Settings {
    /// The country to ask about, once the user has both agreed and chosen one.
    pub fn active_country(&self) -> Option<&'static str> {
        Some(self.country.filter(|_| self.check_prices)?.alpha2())
    }

    /// Steam wants a country even for a title.
    pub fn country_for_titles(&self) -> &'static str {
        self.country.unwrap_or(CountryCode::USA).alpha2()
    }

    /// Whether price checks include a source.
    pub fn includes(&self, source: &str, is_opt_in: bool) -> bool {
        self.sources.get(source).copied().unwrap_or(!is_opt_in)
    }

    pub fn checks_steam(&self) -> bool {
        self.active_country().is_some() && self.includes(STEAM, false)
    }

    pub fn suggests_titles(&self) -> bool {
        self.suggestions.unwrap_or_else(|| self.checks_steam())
    }

    pub fn downloads_covers(&self) -> bool {
        self.covers.unwrap_or_else(|| self.checks_steam())
    }

    pub fn deal_rule(&self, now: Timestamp) -> DealRule {
        DealRule { now, discount: self.alerts.discount }
    }

    pub(super) fn read(db: &Connection) -> rusqlite::Result<Self> {
        let (check_prices, country, options): (bool, Option<String>, String) =
            db.query_row("SELECT check_prices, country, options FROM state", [], |row| {
                row.try_into()
            })?;
        let options = serde_json::from_str(&options).map_err(|error| {
            rusqlite::Error::FromSqlConversionFailure(2, Type::Text, error.into())
        })?;
        let country = country.and_then(|code| CountryCode::for_alpha2(&code).ok());
        Ok(Self { check_prices, country, ..options })
    }
}

impl Edit<'_> {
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
                self.forget_source(source)?;
            }
        }
        Ok(())
    }

    /// Notes which apps the followed wishlist has now. Returns those that it had before.
    pub fn replace_followed(&self, appids: impl Iterator<Item = u32>) -> Result<HashSet<u32>> {
        let mut delete = self.db.prepare("DELETE FROM followed RETURNING appid")?;
        let before = delete.query_map([], |row| row.get(0))?.collect::<Result<_, _>>()?;
        let mut insert = self.db.prepare("INSERT OR IGNORE INTO followed VALUES (?)")?;
        for appid in appids {
            insert.execute([appid])?;
        }
        Ok(before)
    }
}

impl Store {
    /// The apps that the followed wishlist had last time.
    pub fn followed_appids(&self) -> Result<HashSet<u32>> {
        let db = self.db.lock();
        let mut select = db.prepare("SELECT appid FROM followed")?;
        Ok(select.query_map([], |row| row.get(0))?.collect::<Result<_, _>>()?)
    }
}
