use crate::{
    Batch, Cardinality, Catalog, Cause, Change, Contract, Error, Export, Graph, ImportDef,
    Importable, Importer, Imports, Lazy, Many, Policy, Rejection, Result,
    contract::lookup_key,
    live::{Live, Scope},
    shared::Shared,
    weak::prune_before_growing,
};
use std::sync::{Arc, Weak};

/// Creates parts, wires them, and owns the shared instances. Any thread may use it.
///
/// Clones are the same container. Dropping the last one drops the instances, dependants first.
#[derive(Clone, Default)]
pub struct Container(Arc<Shared>);

impl Container {
    /// A container with no parts.
    pub fn new() -> Self {
        Self::default()
    }

    /// A container with the parts of a catalog. Rejected parts are no error: see [`Self::graph`].
    pub fn from_catalog(catalog: impl Catalog) -> Result<Self> {
        let container = Self::new();
        container.apply(Batch::new().add_catalog(catalog))?;
        Ok(container)
    }

    /// An empty container that falls back to this one, follows its changes and keeps it alive.
    pub fn child(&self) -> Self {
        let mut shared = Shared::default();
        shared._parent = Some(self.0.clone());
        let parent = self.handle();
        let provider = move |import: &ImportDef| {
            parent.upgrade().map(|parent| parent.exports(import)).unwrap_or_default()
        };
        let mut graph = Graph::default();
        graph.rules.providers.push(Arc::new(provider));
        shared.live.store(Arc::new(Live { graph: Arc::new(graph), lives: Vec::new() }));
        let child = Arc::new(shared);
        let mut children = self.0.children.lock();
        prune_before_growing(&mut children);
        children.push(Arc::downgrade(&child));
        Self(child)
    }

    /// A handle that does not keep the container alive, so a part can hold it.
    pub fn handle(&self) -> ContainerHandle {
        ContainerHandle(Arc::downgrade(&self.0))
    }

    /// The composition as it is now.
    pub fn graph(&self) -> Arc<Graph> {
        self.0.live.load().graph.clone()
    }

    /// The one unnamed export of `T`.
    #[inline]
    pub fn get<T: Contract + ?Sized>(&self) -> Result<Arc<T>> {
        let key = const { lookup_key(T::ID, T::VERSION) };
        let wired =
            |live: &Live| Scope { shared: &self.0, live }.by_wire(live.graph.sole_export(key)?);
        let value = wired(&self.0.live.load());
        value.map_or_else(|| self.get_by_graph(key), Ok)
    }

    #[inline(never)]
    fn get_by_graph<T: Contract + ?Sized>(&self, key: u64) -> Result<Arc<T>> {
        self.0.query(|scope| match scope.live.graph.sole_export(key) {
            Some(slot) => scope.value_at(slot, Policy::Any).inspect(|_| scope.lay_wire::<T>(slot)),
            None => Imports::unowned(scope, &[ImportDef::of::<T>()], Arc::take),
        })
    }

    /// The one export of `T` with this name.
    pub fn get_named<T: Contract + ?Sized>(&self, name: &str) -> Result<Arc<T>> {
        self.query(ImportDef::of::<T>().named(name))
    }

    /// The one unnamed export of `T`, or nothing if there is none, or several.
    pub fn get_optional<T: Contract + ?Sized>(&self) -> Result<Option<Arc<T>>> {
        self.query(ImportDef::of::<T>().cardinality(Cardinality::Optional))
    }

    /// The one unnamed export of `T`, not yet created.
    pub fn get_lazy<T: Contract + ?Sized>(&self) -> Result<Lazy<T>> {
        self.query(ImportDef::of::<T>())
    }

    /// Every unnamed export of a contract, as a live list.
    pub fn get_many<E: crate::Element + ?Sized>(&self) -> Result<Many<E>> {
        self.query(E::single().cardinality(Cardinality::Many))
    }

    /// Any import at all. `I` must suit the import's kind and cardinality.
    pub fn query<I: Importable>(&self, import: ImportDef) -> Result<I> {
        self.0.query(|scope| Imports::unowned(scope, &[import], I::take))
    }

    /// The exports that match, untyped and not created.
    ///
    /// An import of one may get several here, if no preference settles it.
    pub fn exports(&self, import: &ImportDef) -> Vec<Export> {
        self.0.query(|scope| scope.exports(import))
    }

    /// Creates a `P` with its imports filled, and leaves it to you. It is never rebuilt.
    pub fn satisfy<P: Importer>(&self) -> Result<P> {
        let built = self.0.query(|scope| Imports::unowned(scope, &P::imports(), P::construct));
        built.map_err(|error| match error.downcast::<Error>() {
            Ok(error) => *error,
            Err(error) => {
                let cause = Cause::Failed { message: error.to_string() };
                let part = std::any::type_name::<P>().into();
                Error::Rejected(Box::new(Rejection::at_root(&part, cause)))
            }
        })
    }

    /// Makes the batch's changes, or none of them.
    ///
    /// Parts whose dependencies changed lose their shared instance and are created afresh when
    /// next needed. All other instances stay.
    pub fn apply(&self, batch: Batch) -> Result<Change> {
        self.0.change(&batch, true)
    }

    /// What [`Self::apply`] would do.
    pub fn preview(&self, batch: &Batch) -> Result<Change> {
        self.0.preview(batch)
    }

    /// Reads every catalog and asks every provider again.
    pub fn refresh(&self) -> Result<Change> {
        self.apply(Batch { refresh: true, ..Batch::new() })
    }

    /// Asks `veto` before each batch. An error refuses the batch.
    pub fn on_changing(
        &self,
        veto: impl Fn(&Change) -> Result<(), String> + Send + Sync + 'static,
    ) {
        self.0.vetoes.lock().push(Arc::new(veto));
    }

    /// Tells `listener` after each change, including the rejection of a failed constructor.
    pub fn on_changed(&self, listener: impl Fn(&Change) + Send + Sync + 'static) {
        self.0.listeners.lock().push(Arc::new(listener));
    }
}

/// The container, as a part can import it.
#[derive(Clone)]
pub struct ContainerHandle(Weak<Shared>);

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
        Ok(Self(Arc::downgrade(imports.scope.shared)))
    }
}
