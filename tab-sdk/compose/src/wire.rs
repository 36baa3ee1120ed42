//! A typed short cut to an export, worked out once from the graph.
//!
//! Following the graph costs a lookup and two type checks for each import. A wire is what one
//! would write by hand: a clone of a shared instance, or a closure over the wires of a part's
//! imports. Only a derived part with no constructor and only plain imports gets that closure;
//! all else takes the graph's way each time. A wire lives in its part's `Life`, so it goes when
//! any dependency changes.

use crate::{
    Contract, ExportDef, Importer, Imports, Policy,
    graph::Slot,
    live::{Nesting, Scope},
};
use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    sync::Arc,
};

/// Wires call each other with no check of the stack, so their chains are short.
const MAX_WIRE_DEPTH: usize = 32;

type Maker<T> = Box<dyn Fn() -> Arc<T> + Send + Sync>;
type LayMaker<T> = Box<dyn Fn(&mut Imports<'_>) -> Option<Maker<T>> + Send + Sync>;

impl ExportDef {
    /// As [`Self::of`], for a part that [`Importer::construct`] creates.
    #[doc(hidden)]
    pub fn derived<P: Importer + Send + Sync + 'static, T: Contract + ?Sized>(
        cast: impl Fn(Arc<P>) -> Arc<T> + Copy + Send + Sync + 'static,
    ) -> Self {
        let lay: LayMaker<T> = Box::new(move |imports| {
            let construct = P::wire(imports)?;
            Some(Box::new(move || cast(Arc::new(construct()))))
        });
        Self::typed(cast, Some(Box::new(lay)))
    }

    fn maker<T: Contract + ?Sized>(&self, imports: &mut Imports<'_>) -> Option<Maker<T>> {
        self.as_typed::<T>()?.wiring.as_ref()?.downcast_ref::<LayMaker<T>>()?(imports)
    }
}

pub(crate) enum Wire<T: ?Sized> {
    Shared(Arc<T>),
    Fresh(Maker<T>),
}

impl<T: ?Sized> Wire<T> {
    #[inline]
    pub fn get(&self) -> Arc<T> {
        match self {
            Self::Shared(instance) => instance.clone(),
            Self::Fresh(make) => make(),
        }
    }
}

impl Scope<'_> {
    /// The value that a plain query gets, if a wire for it has been laid.
    #[inline]
    pub fn by_wire<T: Contract + ?Sized>(self, slot: Slot) -> Option<Arc<T>> {
        match self.live.lives[slot.part].wire.get()?.downcast_ref::<Option<Wire<T>>>()?.as_ref()? {
            Wire::Shared(instance) => Some(instance.clone()),
            // If a field's `Default` panics, the graph's way meets that too, and records it.
            Wire::Fresh(make) => catch_unwind(AssertUnwindSafe(make)).ok(),
        }
    }

    /// Call it after a plain query has succeeded, when every shared dependency exists.
    pub fn lay_wire<T: Contract + ?Sized>(self, slot: Slot) {
        let laid = &self.live.lives[slot.part].wire;
        if laid.get().is_none() {
            // Another thread may have been quicker.
            let _ = laid.set(Box::new(self.wire::<T>(slot, Policy::Any)));
        }
    }

    pub fn wire<T: Contract + ?Sized>(self, slot: Slot, wanted: Policy) -> Option<Wire<T>> {
        let (node, export) = (&self.live.graph.nodes[slot.part], self.live.graph.export_at(slot));
        if node.part.policy().is_shared_with(wanted) {
            let instance = self.live.lives[slot.part].instance.get()?;
            return export.cast(instance.clone()).ok().map(Wire::Shared);
        }
        let _nesting = Some(Nesting::enter()).filter(|nesting| nesting.depth() < MAX_WIRE_DEPTH)?;
        export
            .maker(&mut Imports::new(self, Some(slot.part), node.part.imports(), &node.bindings))
            .map(Wire::Fresh)
    }
}
