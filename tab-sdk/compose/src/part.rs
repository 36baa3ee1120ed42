use crate::{BoxError, Contract, ExportDef, ImportDef, Importer, Imports, Instance, Policy};
use std::{
    fmt,
    marker::PhantomData,
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
};

/// A type that describes itself to a container. Derive it.
pub trait Part: Importer + Send + Sync + 'static {
    /// Its id, exports, imports and policy.
    fn definition() -> PartDef;
}

type Creator = dyn Fn(&mut Imports<'_>) -> Result<Instance, BoxError> + Send + Sync;

/// A part as data, with a way to create it.
///
/// Clones are the same part. Two definitions built apart are different parts, even with one id,
/// so swapping one for the other rebuilds its dependants.
#[derive(Clone)]
pub struct PartDef(pub(crate) Arc<Definition>);

pub(crate) struct Definition {
    pub serial: u64,
    pub id: Arc<str>,
    pub policy: Policy,
    pub exports: Vec<ExportDef>,
    pub imports: Vec<ImportDef>,
    pub unavailable: Option<String>,
    pub create: Box<Creator>,
}

pub(crate) fn next_serial() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

impl PartDef {
    /// Starts a part that a closure creates, with no attributes.
    ///
    /// The closure may [`take`](Imports::take) the imports that you declare on the builder, which
    /// the graph then checks, or [`get`](Imports::get) what it needs as it runs.
    pub fn from_fn<P: Send + Sync + 'static>(
        id: impl Into<Arc<str>>,
        create: impl Fn(&mut Imports<'_>) -> Result<P, BoxError> + Send + Sync + 'static,
    ) -> PartBuilder<P> {
        PartBuilder {
            definition: Definition {
                serial: next_serial(),
                id: id.into(),
                policy: Policy::Any,
                exports: Vec::new(),
                imports: Vec::new(),
                unavailable: None,
                create: Box::new(move |imports| Ok(Arc::new(create(imports)?))),
            },
            part: PhantomData,
        }
    }

    /// A shared part that exports a ready-made value.
    pub fn value<T: Contract + ?Sized>(id: impl Into<Arc<str>>, value: Arc<T>) -> Self {
        Self::holding(id, value, None)
    }

    /// As [`Self::value`], under a contract name, which is also the part's id.
    pub fn named_value<T: Contract + ?Sized>(name: &str, value: Arc<T>) -> Self {
        Self::holding(name, value, Some(name))
    }

    fn holding<T: Contract + ?Sized>(
        id: impl Into<Arc<str>>,
        value: Arc<T>,
        name: Option<&str>,
    ) -> Self {
        let mut export = ExportDef::of(|holder: Arc<Arc<T>>| Arc::clone(&*holder));
        export.name = name.map(str::to_owned);
        Self::from_fn(id, move |_| Ok(value.clone())).policy(Policy::Shared).export(export).build()
    }

    /// The id, unique in a container.
    pub fn id(&self) -> &Arc<str> {
        &self.0.id
    }

    /// The creation policy.
    pub fn policy(&self) -> Policy {
        self.0.policy
    }

    /// What it offers.
    pub fn exports(&self) -> &[ExportDef] {
        &self.0.exports
    }

    /// What it needs.
    pub fn imports(&self) -> &[ImportDef] {
        &self.0.imports
    }

    /// Why it is switched off, if it is.
    pub fn unavailable(&self) -> Option<&str> {
        self.0.unavailable.as_deref()
    }
}

impl fmt::Debug for PartDef {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("PartDef").field(self.id()).finish()
    }
}

/// Describes a part of type `P`. See [`PartDef::from_fn`].
#[must_use]
pub struct PartBuilder<P> {
    definition: Definition,
    part: PhantomData<fn() -> P>,
}

impl<P: Send + Sync + 'static> PartBuilder<P> {
    /// Exports the part as `T`, with no name or metadata. `cast` is usually `|part| part`.
    pub fn export_as<T: Contract + ?Sized>(self, cast: fn(Arc<P>) -> Arc<T>) -> Self {
        self.export(ExportDef::of(cast))
    }

    /// Adds an export.
    pub fn export(mut self, export: ExportDef) -> Self {
        // Nearly every part has one, and spare room in each would double a large catalog.
        self.definition.exports.reserve_exact(1);
        self.definition.exports.push(export);
        self
    }

    /// Declares imports, in the order in which the closure takes them.
    pub fn imports(mut self, imports: impl IntoIterator<Item = ImportDef>) -> Self {
        self.definition.imports.extend(imports);
        self.definition.imports.shrink_to_fit();
        self
    }

    /// Sets the creation policy.
    pub fn policy(mut self, policy: Policy) -> Self {
        self.definition.policy = policy;
        self
    }

    /// Switches the part off. It then matches nothing, but explains the imports that miss it.
    ///
    /// `reason` completes the sentence "X exports it, but ...".
    pub fn unavailable(mut self, reason: impl Into<String>) -> Self {
        self.definition.unavailable = Some(reason.into());
        self
    }

    /// Finishes the definition.
    pub fn build(self) -> PartDef {
        PartDef(Arc::new(self.definition))
    }
}
