//! The third stage: a graph with its instances.

use crate::{
    BoxError, Cause, Contract, Error, Export, Graph, ImportDef, Imports, Instance, MAX_DEPTH,
    Policy, Rejection, Result,
    graph::{Binding, Slot},
    lazy::Forget,
    once,
    part::next_serial,
    shared::Shared,
};
use parking_lot::Mutex;
use std::{
    any::Any,
    cell::Cell,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{Arc, OnceLock, Weak},
};

/// What a part keeps for as long as neither it nor its dependencies change.
#[derive(Default)]
pub(crate) struct Life {
    pub generation: u64,
    pub instance: OnceLock<Instance>,
    /// An `Option<Wire<T>>`, for the first `T` that a plain query asked of it.
    pub wire: OnceLock<Box<dyn Any + Send + Sync>>,
    pub failure: OnceLock<String>,
    /// What its closure asked for as it ran, beyond its declared imports.
    pub observed: Mutex<Vec<ImportDef>>,
    /// Its lazy imports that may lead back to it, which would keep each other alive for ever.
    pub loops: Mutex<Vec<Weak<dyn Forget>>>,
}

impl Life {
    pub fn new() -> Arc<Self> {
        let mut life = Self::default();
        life.generation = next_serial();
        Arc::new(life)
    }
}

impl Drop for Life {
    fn drop(&mut self) {
        self.loops.get_mut().iter().filter_map(Weak::upgrade).for_each(|lazy| lazy.forget());
    }
}

#[derive(Default)]
pub(crate) struct Live {
    pub graph: Arc<Graph>,
    /// One for each node of the graph.
    pub lives: Vec<Arc<Life>>,
}

impl Drop for Live {
    fn drop(&mut self) {
        let mut lives: Vec<_> = self.lives.drain(..).map(Some).collect();
        self.graph.order.iter().rev().for_each(|&part| drop(lives[part].take()));
    }
}

thread_local! {
    static DEPTH: Cell<usize> = const { Cell::new(0) };
}

/// Marks this thread as being inside a constructor, where it must not wait for a change.
pub(crate) struct Nesting(usize);

impl Nesting {
    #[inline]
    pub fn enter() -> Self {
        let outer = DEPTH.get();
        DEPTH.set(outer + 1);
        Self(outer)
    }

    pub fn depth(&self) -> usize {
        self.0
    }

    pub fn is_active() -> bool {
        DEPTH.get() > 0
    }
}

impl Drop for Nesting {
    #[inline]
    fn drop(&mut self) {
        DEPTH.set(self.0);
    }
}

/// One consistent view of a container, held for the length of a query.
#[derive(Clone, Copy)]
pub(crate) struct Scope<'a> {
    pub shared: &'a Arc<Shared>,
    pub live: &'a Live,
}

impl Scope<'_> {
    #[inline]
    pub fn value<T: Contract + ?Sized>(self, binding: &Binding, wanted: Policy) -> Result<Arc<T>> {
        match binding {
            Binding::Part(slot) => self.value_at(*slot, wanted),
            Binding::Provided(export) => export.value(),
        }
    }

    #[inline]
    pub fn value_at<T: Contract + ?Sized>(self, slot: Slot, wanted: Policy) -> Result<Arc<T>> {
        self.live.graph.export_at(slot).cast(self.instance(slot.part, wanted)?)
    }

    #[inline]
    fn instance(self, part: usize, wanted: Policy) -> Result<Instance> {
        if !self.live.graph.nodes[part].part.policy().is_shared_with(wanted) {
            return self.create(part);
        }
        match self.live.lives[part].instance.get() {
            Some(instance) => Ok(instance.clone()),
            None => self.create_shared(part),
        }
    }

    #[cold]
    fn create_shared(self, part: usize) -> Result<Instance> {
        let (life, id) = (&self.live.lives[part], self.live.graph.nodes[part].part.id());
        once::get_or_create(&life.instance, id, || match life.failure.get() {
            // Another thread has just tried, and the graph does not show it yet.
            Some(message) => Err(rejected(id, Cause::Failed { message: message.clone() })),
            None => self.create(part),
        })
    }

    #[inline]
    fn create(self, part: usize) -> Result<Instance> {
        const ALWAYS_FITS: usize = 16;
        let nesting = Nesting::enter();
        if nesting.0 < ALWAYS_FITS {
            self.construct(part)
        } else {
            self.create_deep(part, &nesting)
        }
    }

    #[cold]
    fn create_deep(self, part: usize, nesting: &Nesting) -> Result<Instance> {
        // A many-import nests once more than its importer.
        if nesting.0 > 2 * MAX_DEPTH {
            return Err(rejected(self.live.graph.nodes[part].part.id(), Cause::TooDeep));
        }
        stacker::maybe_grow(256 << 10, 4 << 20, || self.construct(part))
    }

    #[inline]
    fn construct(self, part: usize) -> Result<Instance> {
        let node = &self.live.graph.nodes[part];
        let mut imports = Imports::new(self, Some(part), &node.part.0.imports, &node.bindings);
        match catch_unwind(AssertUnwindSafe(|| (node.part.0.create)(&mut imports))) {
            Ok(Ok(instance)) => Ok(instance),
            Ok(Err(error)) => Err(self.fail(part, error)),
            Err(panic) => Err(self.fail(part, panic_message(&*panic).into())),
        }
    }

    #[cold]
    fn fail(self, part: usize, error: BoxError) -> Error {
        let message = error.to_string();
        self.live.lives[part].failure.get_or_init(|| message.clone());
        self.shared.note_failure();
        match error.downcast::<Error>().map(|error| *error) {
            Ok(root @ Error::Rejected(_)) => root,
            _ => rejected(self.live.graph.nodes[part].part.id(), Cause::Failed { message }),
        }
    }

    /// A handle that holds neither the container nor the part alive.
    pub fn export(self, binding: &Binding, wanted: Policy) -> Export {
        let slot = match binding {
            Binding::Part(slot) => *slot,
            Binding::Provided(export) => return Export::clone(export),
        };
        let part = &self.live.graph.nodes[slot.part].part;
        let (container, id, serial) =
            (Arc::downgrade(self.shared), part.id().clone(), part.0.serial);
        let get = move || {
            container.upgrade().ok_or(Error::Closed)?.query(|scope| {
                let graph = &scope.live.graph;
                let at =
                    graph.by_id.get(&id).filter(|&&at| graph.nodes[at].part.0.serial == serial);
                match (at, graph.chain(&id).first()) {
                    (Some(&at), _) if graph.nodes[at].is_usable() => scope.instance(at, wanted),
                    (Some(_), Some(&root)) => Err(Error::Rejected(Box::new(root.clone()))),
                    _ => Err(Error::Gone(id.clone())),
                }
            })
        };
        let definition = self.live.graph.export_at(slot).clone();
        Export::new(part.id().clone(), definition, self.live.lives[slot.part].generation, get)
    }

    pub fn exports(self, import: &ImportDef) -> Vec<Export> {
        let found = self.live.graph.matches(import);
        found.iter().map(|binding| self.export(binding, import.required_policy())).collect()
    }
}

fn rejected(part: &Arc<str>, cause: Cause) -> Error {
    Error::Rejected(Box::new(Rejection::at_root(part, cause)))
}

fn panic_message(panic: &(dyn Any + Send)) -> String {
    let owned = panic.downcast_ref::<String>().map(String::as_str);
    let text = owned.or_else(|| panic.downcast_ref::<&str>().copied());
    format!("it panicked: {}", text.unwrap_or("no message"))
}
