use crate::{
    Batch, Cardinality, Catalog, Cause, Change, Contract, Error, Export, Graph, ImportDef,
    Importable, Importer, Imports, Lazy, Many, Policy, Rejection, Result,
    contract::lookup_key,
    live::{Live, Nesting, Scope},
    many::Follow,
    recompose::Contents,
};
use arc_swap::ArcSwap;
use parking_lot::{Mutex, ReentrantMutex};
use std::{
    cell::RefCell,
    sync::{
        Arc, Weak,
        atomic::{AtomicBool, Ordering},
    },
};

type Veto = dyn Fn(&Change) -> Result<(), String> + Send + Sync;
type Listener = dyn Fn(&Change) + Send + Sync;

/// Queries read `live` without a lock. A change builds a whole new one and swaps it in.
#[derive(Default)]
pub(crate) struct Shared {
    pub live: ArcSwap<Live>,
    pub followers: Mutex<Vec<Weak<dyn Follow>>>,
    contents: ReentrantMutex<RefCell<Contents>>,
    /// A constructor has failed, and the graph does not show it yet.
    unsettled: AtomicBool,
    vetoes: Mutex<Vec<Arc<Veto>>>,
    listeners: Mutex<Vec<Arc<Listener>>>,
    children: Mutex<Vec<Weak<Shared>>>,
    /// Only kept alive; a provider does the asking.
    _parent: Option<Container>,
}

/// Keeps a list of weak references in proportion to the living ones, at a constant cost a push.
pub(crate) fn prune_before_growing<T: ?Sized>(list: &mut Vec<Weak<T>>) {
    if list.len() == list.capacity() {
        list.retain(|weak| weak.strong_count() > 0);
        list.reserve(list.len());
    }
}

impl Shared {
    #[inline]
    pub fn query<R>(self: &Arc<Self>, run: impl FnOnce(Scope<'_>) -> R) -> R {
        let result = run(Scope { shared: self, live: &self.live.load() });
        if self.unsettled.load(Ordering::Relaxed) {
            self.settle();
        }
        result
    }

    pub fn note_failure(&self) {
        self.unsettled.store(true, Ordering::Release);
    }

    /// Turns failed constructors into rejections.
    #[cold]
    fn settle(self: &Arc<Self>) {
        if !Nesting::is_active() {
            // It can only be refused from inside a veto, whose change settles when it ends.
            let _ = self.change(&Batch::new(), false);
        }
    }

    fn change(self: &Arc<Self>, batch: &Batch, may_refuse: bool) -> Result<Change> {
        let lock = self.contents.lock();
        let mut contents = lock.try_borrow_mut().map_err(|_| reentered())?;
        let was_unsettled = self.unsettled.swap(false, Ordering::AcqRel);
        let plan = contents.plan(&self.live.load(), batch).and_then(|plan| {
            let vetoes = if may_refuse { self.vetoes.lock().clone() } else { Vec::new() };
            let verdict = vetoes.iter().try_for_each(|veto| veto(&plan.change));
            verdict.map(|()| plan).map_err(|reason| Error::Refused(reason.into()))
        });
        let plan = plan.inspect_err(|_| {
            self.unsettled.fetch_or(was_unsettled, Ordering::AcqRel);
        })?;
        let retired =
            (self.live.swap(Arc::new(plan.live)), std::mem::replace(&mut *contents, plan.contents));
        // Destructors, constructors and listeners may all use the container.
        drop(contents);
        drop(lock);
        drop(retired);

        let followers = self.followers.lock().clone();
        followers.iter().filter_map(Weak::upgrade).for_each(|list| list.follow(self));
        let children = self.children.lock().clone();
        children.iter().filter_map(Weak::upgrade).for_each(|child| {
            // A child cannot refuse what its parent has done, and an empty batch cannot fail.
            let _ = child.change(&Batch::new(), false);
        });
        let listeners = self.listeners.lock().clone();
        listeners.iter().for_each(|listener| listener(&plan.change));
        if self.unsettled.load(Ordering::Acquire) {
            self.settle();
        }
        Ok(plan.change)
    }
}

impl Drop for Shared {
    fn drop(&mut self) {
        // Instances go before the ready-made values and the parent that they may depend on.
        drop(self.live.swap(Arc::default()));
    }
}

fn reentered() -> Error {
    Error::Refused("a listener cannot change the container while it judges a change".into())
}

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
        shared._parent = Some(self.clone());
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
        let lock = self.0.contents.lock();
        let contents = lock.try_borrow().map_err(|_| reentered())?;
        Ok(contents.plan(&self.0.live.load(), batch)?.change)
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
pub struct ContainerHandle(pub(crate) Weak<Shared>);

impl ContainerHandle {
    /// The container, unless it has been dropped.
    pub fn upgrade(&self) -> Result<Container> {
        self.0.upgrade().map(Container).ok_or(Error::Closed)
    }
}
