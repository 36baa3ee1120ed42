//! The run-time state of one part in a container.

use crate::{contract::Instance, definition::ImportDef, serial::next_serial};
use parking_lot::Mutex;
use std::{
    any::Any,
    sync::{Arc, OnceLock, Weak},
};

/// A part's shared instance and related data. It is replaced when the part or any of its
/// dependencies changes.
pub(crate) struct PartState {
    /// Identifies this state. `Export::generation` returns it.
    pub generation: u64,
    pub instance: OnceLock<Instance>,
    /// An `Option<FastPath<T>>`, where `T` is the first contract for which `Container::get` chose
    /// this part.
    pub fast_path: OnceLock<Box<dyn Any + Send + Sync>>,
    /// The error message, if the part's constructor has failed.
    pub failure: OnceLock<String>,
    /// The imports that the part's closure asked for as it ran, without having declared them.
    pub undeclared_imports: Mutex<Vec<ImportDef>>,
    /// The part's lazy imports that may lead back to it. They are released with this state, because
    /// a reference cycle would otherwise keep the instances alive for ever.
    pub cyclic_lazy_imports: Mutex<Vec<Weak<dyn ReleaseInstance>>>,
}

/// Lets a [`PartState`] make a lazy import drop its strong reference, to break a reference cycle.
pub(crate) trait ReleaseInstance: Send + Sync {
    fn release_instance(&self);
}

impl PartState {
    pub fn new() -> Arc<Self> {
        Arc::new(Self {
            generation: next_serial(),
            instance: OnceLock::new(),
            fast_path: OnceLock::new(),
            failure: OnceLock::new(),
            undeclared_imports: Mutex::default(),
            cyclic_lazy_imports: Mutex::default(),
        })
    }
}

impl Drop for PartState {
    fn drop(&mut self) {
        for lazy in self.cyclic_lazy_imports.get_mut().iter().filter_map(Weak::upgrade) {
            lazy.release_instance();
        }
    }
}
