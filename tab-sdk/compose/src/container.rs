//! The container's public API, and the weak handle through which a part can use its container.

use crate::{
    apply::Vetoes,
    batch::Batch,
    contract::{Contract, unnamed_lookup_key},
    core_types::{Catalog, Change, ContainerState, Graph, Imports, Resolver, Snapshot},
    definition::{Cardinality, ImportDef, Policy},
    error::{Error, Result},
    export::Export,
    importer::Importer,
    imports::{Element, Importable},
    lazy::Lazy,
    many::Many,
    rejection::Cause,
    weak_list::prune_and_push,
};
use std::sync::{Arc, Weak};

/// Creates parts, fills their imports, and owns the shared instances. Any thread may use it.
///
/// A clone is the same container. Dropping the last clone drops the instances, dependants first.
#[derive(Clone, Default)]
pub struct Container(Arc<ContainerState>);

impl Container {
    /// A container with no parts.
    pub fn new() -> Self {
        Self::default()
    }

    /// A container with the parts of a catalog.
    ///
    /// A rejected part does not make this fail. [`Self::graph`] lists the rejections.
    pub fn from_catalog(catalog: impl Catalog) -> Result<Self> {
        let container = Self::new();
        container.apply(Batch::new().add_catalog(catalog))?;
        Ok(container)
    }

    /// An empty container that falls back to this one for the exports that it lacks.
    ///
    /// The child follows its parent's changes, and keeps its parent alive.
    pub fn child(&self) -> Self {
        let mut state = ContainerState::default();
        state._parent = Some(self.0.clone());
        let parent = self.handle();
        let provider = move |import: &ImportDef| {
            parent.upgrade().map(|parent| parent.exports(import)).unwrap_or_default()
        };
        let mut graph = Graph::default();
        graph.rules.providers.push(Arc::new(provider));
        state
            .snapshot
            .store(Arc::new(Snapshot { graph: Arc::new(graph), part_states: Vec::new() }));
        let child = Arc::new(state);
        prune_and_push(&mut self.0.children.lock(), Arc::downgrade(&child));
        Self(child)
    }

    /// A handle that does not keep the container alive, so a part can hold it.
    pub fn handle(&self) -> ContainerHandle {
        ContainerHandle(Arc::downgrade(&self.0))
    }

    /// The current graph of parts, bindings and rejections.
    pub fn graph(&self) -> Arc<Graph> {
        self.0.snapshot.load().graph.clone()
    }

    /// The only unnamed export of `T`.
    #[inline]
    pub fn get<T: Contract + ?Sized>(&self) -> Result<Arc<T>> {
        let key = const { unnamed_lookup_key(T::ID, T::VERSION) };
        let by_fast_path = |snapshot: &Snapshot| {
            let index = snapshot.graph.sole_export(key)?;
            Resolver { container: &self.0, snapshot }.value_by_fast_path(index)
        };
        // This is a statement of its own, so that the snapshot is released before the slow path.
        let value = by_fast_path(&self.0.snapshot.load());
        match value {
            Some(value) => Ok(value),
            None => self.get_by_graph(key),
        }
    }

    #[inline(never)]
    fn get_by_graph<T: Contract + ?Sized>(&self, key: u64) -> Result<Arc<T>> {
        self.0.with_resolver(|resolver| {
            let Some(index) = resolver.snapshot.graph.sole_export(key) else {
                return Imports::with_unowned(resolver, &[ImportDef::of::<T>()], Arc::take);
            };
            let value = resolver.value_at(index, Policy::Any)?;
            resolver.cache_fast_path::<T>(index);
            Ok(value)
        })
    }

    /// The only export of `T` with this name.
    pub fn get_named<T: Contract + ?Sized>(&self, name: &str) -> Result<Arc<T>> {
        self.query(ImportDef::of::<T>().named(name))
    }

    /// The only unnamed export of `T`, or `None` if there are none or several.
    pub fn get_optional<T: Contract + ?Sized>(&self) -> Result<Option<Arc<T>>> {
        self.query(ImportDef::of::<T>().cardinality(Cardinality::Optional))
    }

    /// The only unnamed export of `T`, as an import that creates it on first use.
    pub fn get_lazy<T: Contract + ?Sized>(&self) -> Result<Lazy<T>> {
        self.query(ImportDef::of::<T>())
    }

    /// Every unnamed export of a contract, as a list that follows the container's changes.
    pub fn get_many<E: Element + ?Sized>(&self) -> Result<Many<E>> {
        self.query(E::single().cardinality(Cardinality::Many))
    }

    /// Resolves any import. `I` must fit the import's kind and cardinality.
    pub fn query<I: Importable>(&self, import: ImportDef) -> Result<I> {
        self.0.with_resolver(|resolver| Imports::with_unowned(resolver, &[import], I::take))
    }

    /// The exports that match `import`. They are untyped, and no part is created.
    ///
    /// Even an import that takes one export can get several here, if no preference chooses one.
    pub fn exports(&self, import: &ImportDef) -> Vec<Export> {
        self.0.with_resolver(|resolver| resolver.exports(import))
    }

    /// Creates a `P` with its imports filled, and gives it to the caller. It is never rebuilt.
    pub fn satisfy<P: Importer>(&self) -> Result<P> {
        let result = self
            .0
            .with_resolver(|resolver| Imports::with_unowned(resolver, &P::imports(), P::construct));
        result.map_err(|error| match error.downcast::<Error>() {
            Ok(error) => *error,
            Err(error) => {
                let cause = Cause::Failed { message: error.to_string() };
                let part = std::any::type_name::<P>().into();
                Error::rejected(&part, cause)
            }
        })
    }

    /// Makes all of the batch's changes, or none of them if there is an error.
    ///
    /// Parts whose dependencies changed lose their shared instance and are created again when
    /// they are next needed. All other instances stay.
    pub fn apply(&self, batch: Batch) -> Result<Change> {
        self.0.apply(&batch, Vetoes::Ask)
    }

    /// Returns the change that [`Self::apply`] would make, without making it.
    pub fn preview(&self, batch: &Batch) -> Result<Change> {
        self.0.preview(batch)
    }

    /// Reads every catalog and asks every provider again.
    pub fn refresh(&self) -> Result<Change> {
        self.apply(Batch { refresh: true, ..Batch::new() })
    }

    /// Calls `veto` before each batch is applied. If it returns an error, the batch is refused.
    pub fn on_changing(
        &self,
        veto: impl Fn(&Change) -> Result<(), String> + Send + Sync + 'static,
    ) {
        self.0.vetoes.lock().push(Arc::new(veto));
    }

    /// Calls `listener` after each change, including when a part is rejected because its
    /// constructor failed.
    pub fn on_changed(&self, listener: impl Fn(&Change) + Send + Sync + 'static) {
        self.0.listeners.lock().push(Arc::new(listener));
    }
}

/// A weak reference to a container. A part can import it.
#[derive(Clone)]
pub struct ContainerHandle(Weak<ContainerState>);

impl ContainerHandle {
    /// The container, unless it has been dropped.
    pub fn upgrade(&self) -> Result<Container> {
        self.0.upgrade().map(Container).ok_or(Error::Closed)
    }
}

impl Importable for ContainerHandle {
    fn definition() -> Option<ImportDef> {
        None
    }

    fn take(imports: &mut Imports<'_>) -> Result<Self> {
        Ok(Self(Arc::downgrade(imports.resolver.container)))
    }
}
