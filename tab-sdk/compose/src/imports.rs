//! How a constructor receives what its part imports.

use crate::{
    BoxError, Cardinality, Contract, Error, Export, ImportDef, Result,
    graph::{Binding, Bindings},
    live::{Life, Scope},
    shared::Shared,
};
use std::sync::{Arc, Weak};

/// An import of exactly one `T`, created before the importer. Dropping it releases it.
pub type Import<T> = Arc<T>;

/// A type whose fields a container can fill. `#[derive(Part)]` implements it.
pub trait Importer: Sized + 'static {
    /// What it needs.
    fn imports() -> Vec<ImportDef>;

    /// As `imports`, with `None` for each handle to the container.
    #[doc(hidden)]
    fn __wants() -> Vec<Option<ImportDef>> {
        Self::imports().into_iter().map(Some).collect()
    }

    /// Creates it, taking the imports in that order.
    fn construct(imports: &mut Imports<'_>) -> Result<Self, BoxError>;

    /// A closure that does what `construct` would, if every import has one. See `wire.rs`.
    #[doc(hidden)]
    fn wire(_imports: &mut Imports<'_>) -> Option<impl Fn() -> Self + Send + Sync + use<Self>> {
        None::<fn() -> Self>
    }
}

/// The type of an `#[import]` field.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be imported",
    label = "not an import type",
    note = "write `Import<dyn Trait>`, `Option<Import<dyn Trait>>`, `Many<dyn Trait>`, \
            `Lazy<dyn Trait>` or `Factory<dyn Trait>`"
)]
pub trait Importable: Sized + 'static {
    /// The import that the type stands for. A [`ContainerHandle`](crate::ContainerHandle) needs none.
    fn definition() -> Option<ImportDef>;

    /// Takes it from the constructor's imports.
    #[doc(hidden)]
    fn take(imports: &mut Imports<'_>) -> Result<Self>;

    /// A closure that gives what `take` would, with no need of the container. See `wire.rs`.
    #[doc(hidden)]
    fn wire(_imports: &mut Imports<'_>) -> Option<impl Fn() -> Self + Send + Sync + use<Self>> {
        None::<fn() -> Self>
    }
}

/// What a [`Many`](crate::Many) can hold: a contract, or a `Lazy` or `Factory` of one.
pub trait Element: 'static {
    /// What you get for each export.
    type Item: Clone + Send + Sync + 'static;

    /// The import of one such element.
    #[doc(hidden)]
    fn single() -> ImportDef;

    /// Makes the item for an export.
    #[doc(hidden)]
    fn item(export: Export, owner: &Owner) -> Result<Self::Item>;
}

impl<T: Contract + ?Sized> Element for T {
    type Item = Arc<T>;

    fn single() -> ImportDef {
        ImportDef::of::<T>()
    }

    fn item(export: Export, _: &Owner) -> Result<Arc<T>> {
        export.value()
    }
}

/// The importing part, if there is one.
pub struct Owner(Option<(Weak<Shared>, Arc<str>, Weak<Life>)>);

impl Owner {
    /// Its life, if its imports can lead back to it. A part added later can make that so.
    pub(crate) fn life_in_loop(&self) -> Option<Arc<Life>> {
        let (container, id, life) = self.0.as_ref()?;
        let graph = container.upgrade()?.live.load().graph.clone();
        graph.nodes[*graph.by_id.get(id)?].in_loop.then(|| life.upgrade())?
    }
}

/// What a constructor can ask of the container.
pub struct Imports<'a> {
    pub(crate) scope: Scope<'a>,
    part: Option<usize>,
    declared: &'a [ImportDef],
    bindings: &'a [Bindings],
    next: usize,
}

impl<'a> Imports<'a> {
    #[inline]
    pub(crate) fn new(
        scope: Scope<'a>,
        part: Option<usize>,
        declared: &'a [ImportDef],
        bindings: &'a [Bindings],
    ) -> Self {
        Self { scope, part, declared, bindings, next: 0 }
    }

    /// Runs `take` on imports that belong to no part.
    pub(crate) fn unowned<R>(
        scope: Scope<'_>,
        declared: &[ImportDef],
        take: impl FnOnce(&mut Imports<'_>) -> R,
    ) -> R {
        let bindings: Vec<_> =
            declared.iter().map(|import| scope.live.graph.bind(import)).collect();
        take(&mut Imports::new(scope, None, declared, &bindings))
    }

    /// Takes the next declared import.
    #[inline]
    pub fn take<I: Importable>(&mut self) -> Result<I> {
        I::take(self)
    }

    /// Gets the one export of `T` without declaring it. The part is rebuilt when that changes.
    pub fn get<T: Contract + ?Sized>(&self) -> Result<Arc<T>> {
        self.query(ImportDef::of::<T>())
    }

    /// As [`Self::get`], for any import. `I` must suit the import's kind and cardinality.
    pub fn query<I: Importable>(&self, import: ImportDef) -> Result<I> {
        if let Some(part) = self.part {
            let mut observed = self.scope.live.lives[part].observed.lock();
            if !observed.contains(&import) {
                observed.push(import.clone());
            }
        }
        Self::unowned(self.scope, &[import], I::take)
    }

    #[inline]
    pub(crate) fn advance(&mut self) -> Result<(&'a ImportDef, &'a [Binding])> {
        let next = self.declared.get(self.next).zip(self.bindings.get(self.next));
        self.next += 1;
        match next {
            Some((import, bindings)) => Ok((import, bindings)),
            None => Err(Error::Undeclared),
        }
    }

    #[inline]
    pub(crate) fn next_one(&mut self) -> Result<(&'a ImportDef, &'a Binding)> {
        match self.advance()? {
            (import, [binding]) => Ok((import, binding)),
            (import, _) => Err(self.scope.live.graph.unresolved(import)),
        }
    }

    pub(crate) fn next_element<E: Element>(&mut self) -> Result<E::Item> {
        let (import, binding) = self.next_one()?;
        E::item(self.scope.export(binding, import.required_policy()), &self.owner())
    }

    pub(crate) fn owner(&self) -> Owner {
        let Scope { shared, live } = self.scope;
        Owner(self.part.map(|part| {
            let id = live.graph.nodes[part].part.id().clone();
            (Arc::downgrade(shared), id, Arc::downgrade(&live.lives[part]))
        }))
    }
}

impl<T: Contract + ?Sized> Importable for Arc<T> {
    fn definition() -> Option<ImportDef> {
        Some(ImportDef::of::<T>())
    }

    #[inline]
    fn take(imports: &mut Imports<'_>) -> Result<Self> {
        let (import, binding) = imports.next_one()?;
        imports.scope.value(binding, import.policy)
    }

    fn wire(imports: &mut Imports<'_>) -> Option<impl Fn() -> Self + Send + Sync + use<T>> {
        let (import, [Binding::Part(slot)]) = imports.advance().ok()? else { return None };
        let wire = imports.scope.wire(*slot, import.policy)?;
        Some(move || wire.get())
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
            // The provider's failure is on record, and this part can do without it.
            Err(Error::Rejected(_) | Error::Source(_)) => Ok(None),
            taken => taken.map(Some),
        }
    }
}
