use crate::{Contract, Error, ExportDef, ImportDef, Instance, Metadata, Result};
use std::{fmt, sync::Arc};

/// One export of one part. It describes itself without creating the part.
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
    /// Change `generation` when `get` starts giving another instance; importers are then rebuilt.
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

    /// Its contract, name and metadata.
    pub fn definition(&self) -> &ExportDef {
        &self.definition
    }

    /// Its metadata.
    pub fn metadata(&self) -> &Metadata {
        &self.definition.metadata
    }

    /// Changes whenever the part is replaced or rebuilt.
    pub fn generation(&self) -> u64 {
        self.generation
    }

    /// The shared instance, or a new one if the part or the import is non-shared.
    pub fn instance(&self) -> Result<Instance> {
        (self.get)()
    }

    /// As [`Self::instance`], typed.
    pub fn value<T: Contract + ?Sized>(&self) -> Result<Arc<T>> {
        self.definition.cast(self.instance()?)
    }
}

impl ExportDef {
    #[inline]
    pub(crate) fn cast<T: Contract + ?Sized>(&self, instance: Instance) -> Result<Arc<T>> {
        match self.as_typed() {
            Some(typed) => (typed.cast)(instance),
            None => T::adapt(instance),
        }
        .ok_or_else(|| Error::WrongType(std::any::type_name::<T>()))
    }
}

impl PartialEq for Export {
    fn eq(&self, other: &Self) -> bool {
        let (ours, theirs) = (self.definition(), other.definition());
        (self.generation, &self.part, &ours.contract, &ours.name, &ours.metadata)
            == (other.generation, &other.part, &theirs.contract, &theirs.name, &theirs.metadata)
    }
}

impl fmt::Debug for Export {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Export({} from {})", self.definition.contract, self.part)
    }
}

/// Supplies exports that no part of the container has.
///
/// An import of one takes them only when no part matches; an import of many takes both.
/// Call [`Container::refresh`](crate::Container::refresh) when the answers change.
pub trait ExportProvider: Send + Sync + 'static {
    /// The exports that match `import`.
    fn exports(&self, import: &ImportDef) -> Vec<Export>;
}

impl<F: Fn(&ImportDef) -> Vec<Export> + Send + Sync + 'static> ExportProvider for F {
    fn exports(&self, import: &ImportDef) -> Vec<Export> {
        self(import)
    }
}
