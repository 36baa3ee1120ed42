//! [`Export`], a handle to an export at run time, and [`ExportProvider`], which supplies exports
//! from outside a container.

use crate::{
    contract::{Contract, Instance},
    definition::{ExportDef, ImportDef, Metadata},
    error::{Error, Result},
};
use std::{fmt, sync::Arc};

/// A handle to one export of one part. Reading its definition does not create the part.
#[derive(Clone)]
pub struct Export {
    part: Arc<str>,
    definition: Arc<ExportDef>,
    generation: u64,
    get: Arc<dyn Fn() -> Result<Instance> + Send + Sync>,
}

impl Export {
    /// An export for an [`ExportProvider`] to hand out.
    ///
    /// Change `generation` when `get` starts to return a different instance, so that importers are
    /// rebuilt.
    pub fn new(
        part: impl Into<Arc<str>>,
        definition: ExportDef,
        generation: u64,
        get: impl Fn() -> Result<Instance> + Send + Sync + 'static,
    ) -> Self {
        Self { part: part.into(), definition: Arc::new(definition), generation, get: Arc::new(get) }
    }

    /// The id of the part that exports it.
    pub fn part(&self) -> &Arc<str> {
        &self.part
    }

    /// The export's contract, name and metadata.
    pub fn definition(&self) -> &ExportDef {
        &self.definition
    }

    /// The export's metadata.
    pub fn metadata(&self) -> &Metadata {
        &self.definition.metadata
    }

    /// A number that changes whenever the part is replaced or rebuilt.
    pub fn generation(&self) -> u64 {
        self.generation
    }

    /// The shared instance, or a new one if the part or the import is non-shared.
    pub fn instance(&self) -> Result<Instance> {
        (self.get)()
    }

    /// Like [`Self::instance`], but cast to the contract's type.
    pub fn value<T: Contract + ?Sized>(&self) -> Result<Arc<T>> {
        self.definition.cast(self.instance()?)
    }
}

impl ExportDef {
    /// Casts an instance of the exporting part to the contract's type.
    #[inline]
    pub(crate) fn cast<T: Contract + ?Sized>(&self, instance: Instance) -> Result<Arc<T>> {
        let value = match self.type_info() {
            Some(type_info) => (type_info.cast)(instance),
            None => T::adapt(instance),
        };
        value.ok_or_else(|| Error::WrongType(std::any::type_name::<T>()))
    }
}

impl PartialEq for Export {
    fn eq(&self, other: &Self) -> bool {
        self.generation == other.generation
            && self.part == other.part
            && self.definition.contract == other.definition.contract
            && self.definition.name == other.definition.name
            && self.definition.metadata == other.definition.metadata
    }
}

impl fmt::Debug for Export {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Export({} from {})", self.definition.contract, self.part)
    }
}

/// Supplies exports that no part of the container has.
///
/// An import that takes one export uses a provider only when no part matches. A many-import takes
/// the exports of both. Call [`Container::refresh`](crate::Container::refresh) when a provider's
/// exports change.
pub trait ExportProvider: Send + Sync + 'static {
    /// The exports that match `import`.
    fn exports(&self, import: &ImportDef) -> Vec<Export>;
}

impl<F: Fn(&ImportDef) -> Vec<Export> + Send + Sync + 'static> ExportProvider for F {
    fn exports(&self, import: &ImportDef) -> Vec<Export> {
        self(import)
    }
}
