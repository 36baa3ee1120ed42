//! The user's settings: which services may be contacted, and which alerts are wanted.

use isocountry::CountryCode;
use jiff::Timestamp;
use rusqlite::Connection;
use rusqlite::types::Type;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use tab_contracts::SourceTerms;

use crate::model::{DealRule, GOG, Market, STEAM};

/// The wishlist's settings. The first two fields have their own columns, and the rest are stored as
/// JSON.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    #[serde(skip)]
    pub check_prices: bool,
    #[serde(skip)]
    pub country: Option<CountryCode>,
    /// The price sources that the user has switched on or off, by name.
    pub sources: BTreeMap<String, bool>,
    /// Whether to suggest titles. `None` means on while Steam's prices are checked.
    pub suggestions: Option<bool>,
    /// Whether to download covers. `None` means on while Steam's prices are checked.
    pub covers: Option<bool>,
    pub alerts: AlertSettings,
    pub followed: Option<FollowedWishlist>,
}

/// The optional alerts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct AlertSettings {
    /// The minimum percentage off that makes any game a deal.
    pub discount: Option<u8>,
    pub lowest: bool,
    pub release: bool,
}

impl Default for AlertSettings {
    fn default() -> Self {
        Self { discount: None, lowest: false, release: true }
    }
}

/// The Steam wishlist that this wishlist is synced with.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FollowedWishlist {
    pub account: u64,
    pub name: String,
    pub synced: Timestamp,
}

impl Settings {
    /// The country for price checks, or `None` if checks are off or no country is chosen.
    pub fn active_country(&self) -> Option<&'static str> {
        if !self.check_prices {
            return None;
        }
        Some(self.country?.alpha2())
    }

    /// The country for title lookups. Steam requires one, so it defaults to the US.
    pub fn country_for_titles(&self) -> &'static str {
        self.country.unwrap_or(CountryCode::USA).alpha2()
    }

    pub fn market(&self) -> Market {
        let mut market = self.country.map(|it| Market::in_country(it.alpha2())).unwrap_or_default();
        if self.sources.get(GOG) != Some(&true) {
            market.gog = None;
        }
        market
    }

    /// Whether price checks include a source.
    pub fn is_source_enabled(&self, source: &str, terms: &SourceTerms) -> bool {
        self.sources.get(source).copied().unwrap_or(!terms.is_opt_in)
    }

    pub fn checks_steam(&self) -> bool {
        self.active_country().is_some() && self.sources.get(STEAM) != Some(&false)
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
