//! A price source together with its metadata.

use std::sync::Arc;
use tab_contracts::{PriceSource, PriceSourceInfo, SourceTerms};

use crate::database::Settings;
use crate::model::Item;

/// A price source, with the results of its `describe` and `terms` calls.
#[derive(Clone)]
pub struct DescribedSource {
    pub service: Arc<dyn PriceSource>,
    pub info: PriceSourceInfo,
    pub terms: SourceTerms,
}

impl DescribedSource {
    /// Queries each source's metadata. Returns the working sources, and an error message for each
    /// other one.
    pub fn describe_all(services: Vec<Arc<dyn PriceSource>>) -> (Vec<Self>, Vec<String>) {
        let mut sources = Vec::new();
        let mut errors = Vec::new();
        for service in services {
            match service.describe().and_then(|info| Ok((info, service.terms()?))) {
                Ok((info, terms)) => sources.push(Self { service, info, terms }),
                Err(error) => errors.push(format!("A price source failed: {error}")),
            }
        }
        sources.sort_by_key(|it| (it.terms.is_on_request_only, it.terms.is_opt_in));
        (sources, errors)
    }

    pub fn is_checked_periodically(&self, settings: &Settings) -> bool {
        !self.terms.is_on_request_only && settings.is_source_enabled(&self.info.name, &self.terms)
    }

    pub fn can_price(&self, item: &Item) -> bool {
        item.wish.steam_appid.is_some() || !self.info.needs_steam_appid
    }
}
