//! Builds and reads a [`PartDef`].

use crate::{
    contract::Contract,
    core_types::{Imports, PartData, PartDef},
    definition::{ExportDef, ImportDef, Policy},
    error::BoxError,
    serial::next_serial,
};
use std::{fmt, marker::PhantomData, sync::Arc};

impl PartDef {
    /// Starts to define a part that a closure creates. This needs no derive or attributes.
    ///
    /// The closure can [`take`](Imports::take) the imports that you declare on the builder, which
    /// the graph checks in advance. It can also [`get`](Imports::get) undeclared ones as it runs.
    pub fn from_fn<P: Send + Sync + 'static>(
        id: impl Into<Arc<str>>,
        create: impl Fn(&mut Imports<'_>) -> Result<P, BoxError> + Send + Sync + 'static,
    ) -> PartBuilder<P> {
        PartBuilder {
            data: PartData {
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
        Self::from_value(id, value, None)
    }

    /// Like [`Self::value`], with a contract name. The name is also the part's id.
    pub fn named_value<T: Contract + ?Sized>(name: &str, value: Arc<T>) -> Self {
        Self::from_value(name, value, Some(name))
    }

    fn from_value<T: Contract + ?Sized>(
        id: impl Into<Arc<str>>,
        value: Arc<T>,
        name: Option<&str>,
    ) -> Self {
        let mut export = ExportDef::of(|holder: Arc<Arc<T>>| Arc::clone(&*holder));
        export.name = name.map(str::to_owned);
        Self::from_fn(id, move |_| Ok(value.clone())).policy(Policy::Shared).export(export).build()
    }

    /// The part's id, which is unique in a container.
    pub fn id(&self) -> &Arc<str> {
        &self.0.id
    }

    /// The creation policy.
    pub fn policy(&self) -> Policy {
        self.0.policy
    }

    /// The part's exports.
    pub fn exports(&self) -> &[ExportDef] {
        &self.0.exports
    }

    /// The part's declared imports.
    pub fn imports(&self) -> &[ImportDef] {
        &self.0.imports
    }

    /// The reason why the part is switched off, if it is.
    pub fn unavailable(&self) -> Option<&str> {
        self.0.unavailable.as_deref()
    }
}

impl fmt::Debug for PartDef {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("PartDef").field(self.id()).finish()
    }
}

/// Builds the definition of a part of type `P`. See [`PartDef::from_fn`].
#[must_use]
pub struct PartBuilder<P> {
    data: PartData,
    part: PhantomData<fn() -> P>,
}

impl<P: Send + Sync + 'static> PartBuilder<P> {
    /// Exports the part as `T`, with no name or metadata. `cast` is usually `|part| part`.
    pub fn export_as<T: Contract + ?Sized>(self, cast: fn(Arc<P>) -> Arc<T>) -> Self {
        self.export(ExportDef::of(cast))
    }

    /// Adds an export.
    pub fn export(mut self, export: ExportDef) -> Self {
        // Nearly every part has one export. Spare capacity would double a large catalog's memory.
        self.data.exports.reserve_exact(1);
        self.data.exports.push(export);
        self
    }

    /// Declares imports, in the order in which the closure takes them.
    pub fn imports(mut self, imports: impl IntoIterator<Item = ImportDef>) -> Self {
        self.data.imports.extend(imports);
        self.data.imports.shrink_to_fit();
        self
    }

    /// Sets the creation policy.
    pub fn policy(mut self, policy: Policy) -> Self {
        self.data.policy = policy;
        self
    }

    /// Switches the part off. It then matches no import, but is reported as a near miss.
    ///
    /// `reason` completes the sentence "X exports it, but ...".
    pub fn unavailable(mut self, reason: impl Into<String>) -> Self {
        self.data.unavailable = Some(reason.into());
        self
    }

    /// Finishes the definition.
    pub fn build(self) -> PartDef {
        PartDef(Arc::new(self.data))
    }
}
