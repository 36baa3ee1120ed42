//! The types that are defined in terms of each other, and so have to share a file.
//!
//! A [`PartDef`] holds a closure that takes [`Imports`]. `Imports` holds a [`Resolver`], which
//! borrows the [`ContainerState`]. That state holds a [`Graph`], catalogs and listeners, and all of
//! those lead back to `PartDef`.
//!
//! This file has only the data and its drop order. The methods are in the modules that each type
//! names.

use crate::{
    binding::{BindingRules, Bindings, ExportIndex, ExportIndices},
    contract::Instance,
    definition::{ExportDef, ImportDef, Policy},
    error::{BoxError, Result},
    part_state::PartState,
    rejection::Rejection,
};
use arc_swap::ArcSwap;
use foldhash::HashMap;
use parking_lot::{Mutex, ReentrantMutex};
use std::{
    cell::RefCell,
    fmt,
    sync::{Arc, OnceLock, Weak, atomic::AtomicBool},
};

/// A description of a part, together with a way to create it.
///
/// A clone is the same part. Two definitions that were built separately are different parts, even
/// if their ids are equal, so replacing one with the other rebuilds its dependants.
// The methods are in `part.rs`.
#[derive(Clone)]
pub struct PartDef(pub(crate) Arc<PartData>);

/// The contents of a [`PartDef`].
pub(crate) struct PartData {
    /// Unique in the process. It tells apart two definitions that have the same id.
    pub serial: u64,
    pub id: Arc<str>,
    pub policy: Policy,
    pub exports: Vec<ExportDef>,
    pub imports: Vec<ImportDef>,
    /// The reason why the part is switched off, if it is.
    pub unavailable: Option<String>,
    pub create: Box<CreateInstance>,
}

type CreateInstance = dyn Fn(&mut Imports<'_>) -> Result<Instance, BoxError> + Send + Sync;

/// A source of parts. A container reads a catalog when it is added, and on each refresh.
// The implementations are in `catalog.rs` and `directory_catalog.rs`.
pub trait Catalog: Send + Sync + 'static {
    /// The current parts. For a part that has not changed, return a clone of its earlier
    /// definition, so that the part keeps its instance.
    fn parts(&self) -> Result<Vec<PartDef>>;
}

/// An immutable record of what each import is bound to, and of which parts are rejected.
// The methods are in `graph/`.
#[derive(Default)]
pub struct Graph {
    /// In the order in which the parts were added. A `usize` that names a part indexes this list.
    pub(crate) nodes: Vec<Node>,
    pub(crate) parts_by_id: HashMap<Arc<str>, usize>,
    pub(crate) rules: BindingRules,
    /// Every part, with dependencies before their dependants.
    pub(crate) dependency_order: Vec<usize>,
    /// The key is a hash of the contract and its name. Each list is sorted as a many-import is.
    pub(crate) exports_by_key: HashMap<u64, ExportIndices>,
    /// The key is the contract's id alone. It is built on first use, to find near misses.
    pub(crate) exports_by_contract_id: OnceLock<HashMap<String, Vec<ExportIndex>>>,
}

/// One part in a [`Graph`].
pub(crate) struct Node {
    pub part: PartDef,
    /// One list for each of the part's imports.
    pub bindings: Vec<Bindings>,
    pub rejection: Option<Box<Rejection>>,
    /// Whether the part's imports can lead back to it. Lazy imports are allowed to.
    pub in_cycle: bool,
    /// Whether the part is neither rejected nor switched off. This is stored in the node because
    /// reading it through `part` would miss the CPU cache.
    pub is_usable: bool,
}

/// The effect of a batch on a container.
///
/// Each list holds part ids, in the order in which the parts were added.
#[derive(Clone)]
#[non_exhaustive]
pub struct Change {
    /// Parts that are new.
    pub added: Vec<Arc<str>>,
    /// Parts that are no longer in the container.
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

impl fmt::Debug for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Change")
            .field("added", &self.added)
            .field("removed", &self.removed)
            .field("rebuilt", &self.rebuilt)
            .field("lost", &self.lost)
            .field("restored", &self.restored)
            .finish_non_exhaustive()
    }
}

/// A graph together with the instances of its parts. Each change replaces the snapshot.
#[derive(Default)]
pub(crate) struct Snapshot {
    pub graph: Arc<Graph>,
    /// One for each node of the graph. A part that a change does not affect shares its state
    /// between the old and the new snapshot.
    pub part_states: Vec<Arc<PartState>>,
}

impl Drop for Snapshot {
    /// Drops dependants before their dependencies.
    fn drop(&mut self) {
        let mut states: Vec<_> = self.part_states.drain(..).map(Some).collect();
        for &part in self.graph.dependency_order.iter().rev() {
            drop(states[part].take());
        }
    }
}

/// The parts and catalogs that have been added to a container. The methods are in `plan.rs`.
#[derive(Default)]
pub(crate) struct Contents {
    pub parts: Vec<(PartDef, Origin)>,
    pub catalogs: Vec<Arc<dyn Catalog>>,
}

/// How a part came into a container. A refresh replaces only the parts from catalogs.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Origin {
    Catalog,
    AddedDirectly,
}

/// The state that all clones of a `Container` share. `apply.rs` changes it.
#[derive(Default)]
pub(crate) struct ContainerState {
    /// Queries read this without a lock. A change builds a whole new snapshot and swaps it in.
    pub snapshot: ArcSwap<Snapshot>,
    pub live_imports: Mutex<Vec<Weak<dyn LiveImport>>>,
    /// The lock allows one change at a time. It is reentrant so that a veto which tries to change
    /// the container gets an error from the `RefCell`, instead of a deadlock.
    pub contents: ReentrantMutex<RefCell<Contents>>,
    /// Whether a constructor has failed and the graph does not show the rejection yet.
    pub has_pending_failure: AtomicBool,
    pub vetoes: Mutex<Vec<Arc<Veto>>>,
    pub listeners: Mutex<Vec<Arc<Listener>>>,
    pub children: Mutex<Vec<Weak<ContainerState>>>,
    /// This only keeps the parent alive. Queries reach the parent through an export provider.
    pub _parent: Option<Arc<ContainerState>>,
}

type Veto = dyn Fn(&Change) -> Result<(), String> + Send + Sync;
type Listener = dyn Fn(&Change) + Send + Sync;

impl Drop for ContainerState {
    fn drop(&mut self) {
        // Instances may depend on ready-made values and on the parent, so they are dropped first.
        drop(self.snapshot.swap(Arc::default()));
    }
}

/// An import that updates itself after each change of its container, as `Many` does.
pub(crate) trait LiveImport: Send + Sync {
    fn update(&self, container: &Arc<ContainerState>);
}

/// Finds or creates instances for one query, which sees a single snapshot from start to end.
///
/// The methods are in `resolver.rs` and `fast_path.rs`.
#[derive(Clone, Copy)]
pub(crate) struct Resolver<'a> {
    pub container: &'a Arc<ContainerState>,
    pub snapshot: &'a Snapshot,
}

/// Gives a constructor access to its part's imports.
// The methods are in `imports.rs`.
pub struct Imports<'a> {
    pub(crate) resolver: Resolver<'a>,
    /// The importing part, or `None` for a query.
    pub(crate) part: Option<usize>,
    pub(crate) declared: &'a [ImportDef],
    /// One list for each import in `declared`.
    pub(crate) bindings: &'a [Bindings],
    /// The index of the next import to take.
    pub(crate) next: usize,
}

impl<'a> Imports<'a> {
    /// The declared imports of a part in the resolver's graph.
    #[inline]
    pub(crate) fn of_part(resolver: Resolver<'a>, part: usize) -> Self {
        let node = &resolver.snapshot.graph.nodes[part];
        Self {
            resolver,
            part: Some(part),
            declared: &node.part.0.imports,
            bindings: &node.bindings,
            next: 0,
        }
    }
}
