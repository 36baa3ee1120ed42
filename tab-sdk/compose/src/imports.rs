//! How a constructor receives its imports, and the import types `Import<T>` and `Option<_>`.

use crate::{
    binding::{Binding, Bindings},
    contract::Contract,
    core_types::{ContainerState, Imports, Resolver},
    definition::{Cardinality, ImportDef},
    error::{Error, Result},
    export::Export,
    part_state::PartState,
};
use std::sync::{Arc, Weak};

/// An import of exactly one `T`, which is created before the importer. Drop it to release it.
pub type Import<T> = Arc<T>;

/// A type that an `#[import]` field can have.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be imported",
    label = "not an import type",
    note = "write `Import<dyn Trait>`, `Option<Import<dyn Trait>>`, `Many<dyn Trait>`, \
            `Lazy<dyn Trait>` or `Factory<dyn Trait>`"
)]
pub trait Importable: Sized + 'static {
    /// The import that the type stands for.
    ///
    /// It is `None` for a [`ContainerHandle`](crate::ContainerHandle), which needs no export.
    fn definition() -> Option<ImportDef>;

    /// Takes a value of this type from a constructor's imports.
    #[doc(hidden)]
    fn take(imports: &mut Imports<'_>) -> Result<Self>;

    /// Returns a closure that gives the same value as `take`, but without the container.
    /// See `fast_path.rs`.
    #[doc(hidden)]
    fn wire(_imports: &mut Imports<'_>) -> Option<impl Fn() -> Self + Send + Sync + use<Self>> {
        None::<fn() -> Self>
    }
}

/// A type that a [`Many`](crate::Many) can hold: a contract, or a `Lazy` or `Factory` of one.
pub trait Element: 'static {
    /// The value that the list holds for each export.
    type Item: Clone + Send + Sync + 'static;

    /// The import of a single element of this type.
    #[doc(hidden)]
    fn single() -> ImportDef;

    /// Makes the item for an export.
    #[doc(hidden)]
    fn item(export: Export, owner: &ImportOwner) -> Result<Self::Item>;
}

impl<T: Contract + ?Sized> Element for T {
    type Item = Arc<T>;

    fn single() -> ImportDef {
        ImportDef::of::<T>()
    }

    fn item(export: Export, _: &ImportOwner) -> Result<Arc<T>> {
        export.value()
    }
}

/// The part to which an import belongs. The imports of a query belong to no part.
pub struct ImportOwner(Option<WeakPart>);

struct WeakPart {
    container: Weak<ContainerState>,
    id: Arc<str>,
    state: Weak<PartState>,
}

impl ImportOwner {
    /// Returns the part's state, if the part's imports can lead back to it.
    ///
    /// This reads the current graph, because a part that was added later can close a cycle.
    pub(crate) fn state_if_in_cycle(&self) -> Option<Arc<PartState>> {
        let part = self.0.as_ref()?;
        let graph = part.container.upgrade()?.snapshot.load().graph.clone();
        let node = &graph.nodes[*graph.parts_by_id.get(&part.id)?];
        if node.in_cycle { part.state.upgrade() } else { None }
    }
}

impl<'a> Imports<'a> {
    /// Binds imports that belong to no part, and passes them to `take`.
    pub(crate) fn with_unowned<R>(
        resolver: Resolver<'_>,
        declared: &[ImportDef],
        take: impl FnOnce(&mut Imports<'_>) -> R,
    ) -> R {
        let bindings: Vec<_> =
            declared.iter().map(|import| resolver.snapshot.graph.bind(import)).collect();
        take(&mut Imports { resolver, part: None, declared, bindings: &bindings, next: 0 })
    }

    /// Takes the next declared import.
    #[inline]
    pub fn take<I: Importable>(&mut self) -> Result<I> {
        I::take(self)
    }

    /// Gets the only export of `T`, without declaring an import.
    ///
    /// The part is rebuilt when that export changes.
    pub fn get<T: Contract + ?Sized>(&self) -> Result<Arc<T>> {
        self.query(ImportDef::of::<T>())
    }

    /// Like [`Self::get`], for any import. `I` must fit the import's kind and cardinality.
    pub fn query<I: Importable>(&self, import: ImportDef) -> Result<I> {
        if let Some(part) = self.part {
            let mut undeclared = self.resolver.snapshot.part_states[part].undeclared_imports.lock();
            if !undeclared.contains(&import) {
                undeclared.push(import.clone());
            }
        }
        Self::with_unowned(self.resolver, &[import], I::take)
    }

    /// Returns the next declared import and its bindings.
    #[inline]
    pub(crate) fn next_import(&mut self) -> Result<(&'a ImportDef, &'a [Binding])> {
        let next = self.declared.get(self.next).zip(self.bindings.get(self.next));
        self.next += 1;
        match next {
            Some((import, bindings)) => Ok((import, bindings)),
            None => Err(Error::Undeclared),
        }
    }

    /// Like [`Self::next_import`], for an import that needs exactly one binding.
    #[inline]
    fn next_single_binding(&mut self) -> Result<(&'a ImportDef, &'a Binding)> {
        match self.next_import()? {
            (import, [binding]) => Ok((import, binding)),
            (import, _) => Err(self.resolver.snapshot.graph.unresolved_error(import)),
        }
    }

    /// Takes the next declared import as a single element.
    pub(crate) fn next_element<E: Element>(&mut self) -> Result<E::Item> {
        let (import, binding) = self.next_single_binding()?;
        E::item(self.resolver.export(binding, import.required_policy()), &self.owner())
    }

    pub(crate) fn owner(&self) -> ImportOwner {
        let Resolver { container, snapshot } = self.resolver;
        ImportOwner(self.part.map(|part| WeakPart {
            container: Arc::downgrade(container),
            id: snapshot.graph.part_id(part).clone(),
            state: Arc::downgrade(&snapshot.part_states[part]),
        }))
    }
}

impl<T: Contract + ?Sized> Importable for Arc<T> {
    fn definition() -> Option<ImportDef> {
        Some(ImportDef::of::<T>())
    }

    #[inline]
    fn take(imports: &mut Imports<'_>) -> Result<Self> {
        let (import, binding) = imports.next_single_binding()?;
        imports.resolver.value(binding, import.policy)
    }

    fn wire(imports: &mut Imports<'_>) -> Option<impl Fn() -> Self + Send + Sync + use<T>> {
        let (import, [Binding::Part(index)]) = imports.next_import().ok()? else { return None };
        let fast_path = imports.resolver.build_fast_path(*index, import.policy)?;
        Some(move || fast_path.get())
    }
}

impl<I: Importable> Importable for Option<I> {
    fn definition() -> Option<ImportDef> {
        Some(I::definition()?.cardinality(Cardinality::Optional))
    }

    fn take(imports: &mut Imports<'_>) -> Result<Self> {
        if imports.bindings.get(imports.next).is_some_and(Bindings::is_empty) {
            imports.next += 1;
            return Ok(None);
        }
        match I::take(imports) {
            // The exporter's failure has been recorded, and the importer can do without it.
            Err(Error::Rejected(_) | Error::Source(_)) => Ok(None),
            result => result.map(Some),
        }
    }
}
