//! A price source together with its metadata.

use std::sync::Arc;
use tab_contracts::{PriceSource, PriceSourceInfo, SourceTerms};
use tab_sdk::{compose::Lazy, services::ProviderAccess};

use crate::database::{Database, Settings};
use crate::model::Item;

/// A price source, with what the shell says about it.
pub struct ImportedSource {
    pub service: Arc<dyn PriceSource>,
    /// The id of its part.
    pub part: Arc<str>,
    pub has_network: bool,
}

impl ImportedSource {
    /// Returns `None` if the source cannot be created. The inspector and `tabshell why` say why.
    pub fn create(import: Lazy<dyn PriceSource>) -> Option<Self> {
        Some(Self {
            service: import.get().ok()?,
            part: import.part().clone(),
            has_network: ProviderAccess::of(import.metadata()).network,
        })
    }
}

/// A price source, with the results of its `describe` and `terms` calls.
#[derive(Clone)]
pub struct DescribedSource {
    pub service: Arc<dyn PriceSource>,
    /// Its `name` is the one that [`Database::source_name`] has bound to the source's part.
    pub info: PriceSourceInfo,
    pub terms: SourceTerms,
    pub has_network: bool,
}

impl DescribedSource {
    fn new(imported: ImportedSource, database: &Database) -> tab_sdk::Result<Self> {
        let ImportedSource { service, part, has_network } = imported;
        let mut info = service.describe()?;
        let terms = service.terms()?;
        info.name = database.source_name(&part, &info.name)?;
        Ok(Self { service, info, terms, has_network })
    }

    /// Queries each source's metadata. Returns the working sources, and an error message for each
    /// other one.
    pub fn describe_all(
        imported: Vec<ImportedSource>,
        database: &Database,
    ) -> (Vec<Self>, Vec<String>) {
        let mut sources = Vec::new();
        let mut errors = Vec::new();
        for source in imported {
            match Self::new(source, database) {
                Ok(source) => sources.push(source),
                Err(error) => errors.push(format!("A price source failed: {error}")),
            }
        }
        sources.sort_by_key(|it| (it.terms.is_on_request_only, it.terms.is_opt_in));
        (sources, errors)
    }

    pub fn is_checked_periodically(&self, settings: &Settings) -> bool {
        !self.terms.is_on_request_only && settings.is_source_enabled(&self.info.name, &self.terms)
    }

    /// Titles are sent to other stores, so a source without the network must not choose one.
    pub fn may_give_titles(&self) -> bool {
        self.has_network
    }

    pub fn can_price(&self, item: &Item) -> bool {
        item.wish.steam_appid.is_some() || !self.info.needs_steam_appid
    }
}
