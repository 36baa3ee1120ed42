use crate::{Catalog, ContractId, ExportProvider, Graph, PartDef};
use std::sync::Arc;

/// Changes that a container makes all together or not at all.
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
    pub(crate) preferences: Vec<(ContractId, Option<String>, Option<Arc<str>>)>,
    pub(crate) refresh: bool,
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

    /// Removes a part. One that came from a catalog returns with the next refresh.
    pub fn remove_part(mut self, id: impl Into<Arc<str>>) -> Self {
        self.remove.push(id.into());
        self
    }

    /// Forgets a part's instance and its constructor's failure, so that it is created afresh.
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

    /// Where `part` is one of several matches for an import of one, takes it.
    pub fn prefer(
        mut self,
        contract: ContractId,
        name: Option<&str>,
        part: impl Into<Arc<str>>,
    ) -> Self {
        self.preferences.push((contract, name.map(str::to_owned), Some(part.into())));
        self
    }

    /// Withdraws a preference.
    pub fn forget_preference(mut self, contract: ContractId, name: Option<&str>) -> Self {
        self.preferences.push((contract, name.map(str::to_owned), None));
        self
    }
}

/// What a batch does to a container. Each list holds part ids, in the order of adding.
#[derive(Clone)]
#[non_exhaustive]
pub struct Change {
    /// Parts that were not there before.
    pub added: Vec<Arc<str>>,
    /// Parts that are there no more.
    pub removed: Vec<Arc<str>>,
    /// Parts that stay usable but lose their instance, because they or a dependency changed.
    pub rebuilt: Vec<Arc<str>>,
    /// Parts that were usable and are now rejected or unavailable.
    pub lost: Vec<Arc<str>>,
    /// Parts that were rejected or unavailable and are now usable.
    pub restored: Vec<Arc<str>>,
    /// The graph after the change.
    pub graph: Arc<Graph>,
}

impl std::fmt::Debug for Change {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Change")
            .field("added", &self.added)
            .field("removed", &self.removed)
            .field("rebuilt", &self.rebuilt)
            .field("lost", &self.lost)
            .field("restored", &self.restored)
            .finish_non_exhaustive()
    }
}
