//! A set of changes to apply to a container.

use crate::{
    contract::ContractId,
    core_types::{Catalog, PartDef},
    export::ExportProvider,
};
use std::sync::Arc;

/// A set of changes that a container applies atomically: either all of them or none.
///
/// Removals come before additions, so one batch can replace a part.
#[derive(Clone, Default)]
#[must_use]
pub struct Batch {
    pub(crate) add: Vec<PartDef>,
    pub(crate) remove: Vec<Arc<str>>,
    pub(crate) retry: Vec<Arc<str>>,
    pub(crate) catalogs: Vec<Arc<dyn Catalog>>,
    pub(crate) providers: Vec<Arc<dyn ExportProvider>>,
    pub(crate) preferences: Vec<PreferenceChange>,
    /// Whether to read the container's existing catalogs again.
    pub(crate) refresh: bool,
}

/// Sets or removes the preferred part for one contract and name.
#[derive(Clone)]
pub(crate) struct PreferenceChange {
    pub contract: ContractId,
    pub name: Option<String>,
    /// `None` removes the preference.
    pub part: Option<Arc<str>>,
}

impl Batch {
    /// A batch that changes nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a part or a ready-made value.
    pub fn add_part(mut self, part: PartDef) -> Self {
        self.add.push(part);
        self
    }

    /// Removes a part. A part that came from a catalog comes back with the next refresh.
    pub fn remove_part(mut self, id: impl Into<Arc<str>>) -> Self {
        self.remove.push(id.into());
        self
    }

    /// Forgets a part's instance and its constructor's failure, so that the part is created again.
    pub fn retry(mut self, id: impl Into<Arc<str>>) -> Self {
        self.retry.push(id.into());
        self
    }

    /// Adds a catalog and its parts.
    pub fn add_catalog(mut self, catalog: impl Catalog) -> Self {
        self.catalogs.push(Arc::new(catalog));
        self
    }

    /// Adds a provider, which is asked after the earlier ones.
    pub fn add_provider(mut self, provider: impl ExportProvider) -> Self {
        self.providers.push(Arc::new(provider));
        self
    }

    /// Chooses `part` whenever it is one of several matches for an import that takes one export.
    pub fn prefer(
        mut self,
        contract: ContractId,
        name: Option<&str>,
        part: impl Into<Arc<str>>,
    ) -> Self {
        let name = name.map(str::to_owned);
        self.preferences.push(PreferenceChange { contract, name, part: Some(part.into()) });
        self
    }

    /// Removes a preference that [`Self::prefer`] set.
    pub fn forget_preference(mut self, contract: ContractId, name: Option<&str>) -> Self {
        let name = name.map(str::to_owned);
        self.preferences.push(PreferenceChange { contract, name, part: None });
        self
    }
}
