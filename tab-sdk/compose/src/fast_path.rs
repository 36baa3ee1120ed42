//! A cached, typed way to get an export, which lets `Container::get` skip the graph.
//!
//! Following the graph costs a lookup and two type checks for each import. A [`FastPath`] does only
//! what hand-written code would do. It clones a shared instance, or it calls a closure that builds
//! a new instance from the fast paths of the part's imports.
//!
//! Only a derived part with no constructor and only `Import<T>` imports has such a closure, which
//! comes from the hidden `wire` methods of `Importer` and `Importable`. Any other non-shared part
//! is resolved through the graph each time.
//!
//! A fast path is stored in its part's `PartState`, so it is dropped when any dependency changes.

use crate::{
    binding::ExportIndex,
    contract::Contract,
    core_types::{Imports, Resolver},
    definition::Policy,
    nesting::NestingGuard,
};
use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    sync::Arc,
};

/// Fast paths call each other without checking the stack, so their chains have to be short.
const MAX_FAST_PATH_DEPTH: usize = 32;

/// Creates a new instance without the container.
type Create<T> = Box<dyn Fn() -> Arc<T> + Send + Sync>;

/// Builds a part's [`Create`] closure, or returns `None` if one of its imports has no fast path.
pub(crate) type FastPathBuilder<T> =
    Box<dyn Fn(&mut Imports<'_>) -> Option<Create<T>> + Send + Sync>;

/// Gets an export's value without following the graph.
pub(crate) enum FastPath<T: ?Sized> {
    Shared(Arc<T>),
    NonShared(Create<T>),
}

impl<T: ?Sized> FastPath<T> {
    #[inline]
    pub fn get(&self) -> Arc<T> {
        match self {
            Self::Shared(instance) => instance.clone(),
            Self::NonShared(create) => create(),
        }
    }
}

impl Resolver<'_> {
    /// Returns the export's value, if a fast path for it has been cached.
    #[inline]
    pub fn value_by_fast_path<T: Contract + ?Sized>(self, index: ExportIndex) -> Option<Arc<T>> {
        let cached = self.snapshot.part_states[index.part].fast_path.get()?;
        match cached.downcast_ref::<Option<FastPath<T>>>()?.as_ref()? {
            FastPath::Shared(instance) => Some(instance.clone()),
            // If a field's `Default` panics, the caller falls back to the graph. That runs into the
            // same panic and records the failure.
            FastPath::NonShared(create) => catch_unwind(AssertUnwindSafe(create)).ok(),
        }
    }

    /// Call this after `Container::get` has succeeded, because every shared dependency then exists.
    pub fn cache_fast_path<T: Contract + ?Sized>(self, index: ExportIndex) {
        let cache = &self.snapshot.part_states[index.part].fast_path;
        if cache.get().is_none() {
            // Another thread may have filled the cache in the meantime, which is harmless.
            let _ = cache.set(Box::new(self.build_fast_path::<T>(index, Policy::Any)));
        }
    }

    /// Builds a fast path for an import that requires the given creation policy.
    pub fn build_fast_path<T: Contract + ?Sized>(
        self,
        index: ExportIndex,
        required: Policy,
    ) -> Option<FastPath<T>> {
        let graph = &self.snapshot.graph;
        let export = graph.export_at(index);
        if graph.nodes[index.part].part.policy().is_shared_with(required) {
            let instance = self.snapshot.part_states[index.part].instance.get()?;
            return export.cast(instance.clone()).ok().map(FastPath::Shared);
        }
        let nesting = NestingGuard::enter();
        if nesting.outer_depth() >= MAX_FAST_PATH_DEPTH {
            return None;
        }
        let builder = export.type_info::<T>()?.fast_path_builder.as_ref()?;
        let builder = builder.downcast_ref::<FastPathBuilder<T>>()?;
        builder(&mut Imports::of_part(self, index.part)).map(FastPath::NonShared)
    }
}
