//! Answers queries: follows a graph's bindings to find or create instances.

use crate::{
    binding::{Binding, ExportIndex},
    contract::{Contract, Instance},
    core_types::{ContainerState, Imports, Resolver},
    create_once,
    definition::{ImportDef, Policy},
    error::{BoxError, Error, Result},
    export::Export,
    nesting::{NestingGuard, with_enough_stack},
    rejection::{Cause, MAX_DEPTH},
};
use std::{
    any::Any,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{Arc, atomic::Ordering},
};

/// This many nested constructors are assumed to fit on any stack, so the stack is not checked.
const UNCHECKED_DEPTH: usize = 16;

impl ContainerState {
    /// Runs a query on the current snapshot, and then rejects any part whose constructor failed.
    #[inline]
    pub fn with_resolver<R>(self: &Arc<Self>, query: impl FnOnce(Resolver<'_>) -> R) -> R {
        let result = query(Resolver { container: self, snapshot: &self.snapshot.load() });
        if self.has_pending_failure.load(Ordering::Relaxed) {
            self.reject_failed_parts();
        }
        result
    }
}

// In these methods, `required` is the creation policy that the import requires.
impl Resolver<'_> {
    #[inline]
    pub fn value<T: Contract + ?Sized>(
        self,
        binding: &Binding,
        required: Policy,
    ) -> Result<Arc<T>> {
        match binding {
            Binding::Part(index) => self.value_at(*index, required),
            Binding::Provided(export) => export.value(),
        }
    }

    #[inline]
    pub fn value_at<T: Contract + ?Sized>(
        self,
        index: ExportIndex,
        required: Policy,
    ) -> Result<Arc<T>> {
        self.snapshot.graph.export_at(index).cast(self.instance(index.part, required)?)
    }

    #[inline]
    fn instance(self, part: usize, required: Policy) -> Result<Instance> {
        if !self.snapshot.graph.nodes[part].part.policy().is_shared_with(required) {
            return self.create(part);
        }
        match self.snapshot.part_states[part].instance.get() {
            Some(instance) => Ok(instance.clone()),
            None => self.create_shared(part),
        }
    }

    #[cold]
    fn create_shared(self, part: usize) -> Result<Instance> {
        let state = &self.snapshot.part_states[part];
        let id = self.snapshot.graph.part_id(part);
        create_once::get_or_create(&state.instance, id, || match state.failure.get() {
            // The constructor just failed on another thread, and the graph does not show it yet.
            Some(message) => Err(Error::rejected(id, Cause::Failed { message: message.clone() })),
            None => self.create(part),
        })
    }

    #[inline]
    fn create(self, part: usize) -> Result<Instance> {
        let nesting = NestingGuard::enter();
        if nesting.outer_depth() < UNCHECKED_DEPTH {
            self.run_constructor(part)
        } else {
            self.create_with_stack_check(part, &nesting)
        }
    }

    #[cold]
    fn create_with_stack_check(self, part: usize, nesting: &NestingGuard) -> Result<Instance> {
        // A many-import adds a level of its own, so each link of a chain can take two levels.
        if nesting.outer_depth() > 2 * MAX_DEPTH {
            return Err(Error::rejected(self.snapshot.graph.part_id(part), Cause::TooDeep));
        }
        with_enough_stack(|| self.run_constructor(part))
    }

    #[inline]
    fn run_constructor(self, part: usize) -> Result<Instance> {
        let create = &self.snapshot.graph.nodes[part].part.0.create;
        let mut imports = Imports::of_part(self, part);
        match catch_unwind(AssertUnwindSafe(|| create(&mut imports))) {
            Ok(Ok(instance)) => Ok(instance),
            Ok(Err(error)) => Err(self.record_failure(part, error)),
            Err(panic) => Err(self.record_failure(part, panic_message(&*panic).into())),
        }
    }

    /// Records that a constructor failed, and returns the root cause as the query's error.
    #[cold]
    fn record_failure(self, part: usize, error: BoxError) -> Error {
        let message = error.to_string();
        self.snapshot.part_states[part].failure.get_or_init(|| message.clone());
        self.container.has_pending_failure.store(true, Ordering::Release);
        match error.downcast::<Error>().map(|error| *error) {
            Ok(root @ Error::Rejected(_)) => root,
            _ => Error::rejected(self.snapshot.graph.part_id(part), Cause::Failed { message }),
        }
    }

    /// Returns a handle to a bound export. It keeps neither the container nor the part alive.
    pub fn export(self, binding: &Binding, required: Policy) -> Export {
        let index = match binding {
            Binding::Part(index) => *index,
            Binding::Provided(export) => return Export::clone(export),
        };
        let part = &self.snapshot.graph.nodes[index.part].part;
        let container = Arc::downgrade(self.container);
        let id = part.id().clone();
        let serial = part.0.serial;
        let get_instance = move || {
            let container = container.upgrade().ok_or(Error::Closed)?;
            container.with_resolver(|resolver| resolver.instance_by_id(&id, serial, required))
        };
        let definition = self.snapshot.graph.export_at(index).clone();
        let generation = self.snapshot.part_states[index.part].generation;
        Export::new(part.id().clone(), definition, generation, get_instance)
    }

    /// Returns an instance of a part from an earlier snapshot, if the part is still usable.
    fn instance_by_id(self, id: &Arc<str>, serial: u64, required: Policy) -> Result<Instance> {
        let graph = &self.snapshot.graph;
        let Some(part) = graph.find_definition(id, serial) else {
            return Err(Error::Gone(id.clone()));
        };
        if graph.nodes[part].is_usable {
            return self.instance(part, required);
        }
        match graph.chain(id).first() {
            Some(&root) => Err(Error::Rejected(Box::new(root.clone()))),
            None => Err(Error::Gone(id.clone())),
        }
    }

    /// Returns a handle to each usable export that matches `import`.
    pub fn exports(self, import: &ImportDef) -> Vec<Export> {
        let matches = self.snapshot.graph.matches(import);
        matches.iter().map(|binding| self.export(binding, import.required_policy())).collect()
    }
}

fn panic_message(panic: &(dyn Any + Send)) -> String {
    let owned = panic.downcast_ref::<String>().map(String::as_str);
    let text = owned.or_else(|| panic.downcast_ref::<&str>().copied());
    format!("it panicked: {}", text.unwrap_or("no message"))
}
