//! [`Lazy`] and [`Factory`], the imports whose parts are created after the importer.

use crate::{
    contract::Contract,
    core_types::Imports,
    create_once,
    definition::{ImportDef, ImportKind, Metadata},
    error::{Error, Result},
    export::Export,
    imports::{Element, ImportOwner, Importable},
    part_state::ReleaseInstance,
    weak_list::prune_and_push,
};
use parking_lot::Mutex;
use std::{
    marker::PhantomData,
    sync::{Arc, OnceLock, Weak},
};

/// The instance that the clones of a [`Lazy`] share.
struct LazyCell<T: ?Sized> {
    /// This can be read without a lock. It is weak so that `keep_alive` is the only owner here.
    value: OnceLock<Weak<T>>,
    /// This is cleared to break a reference cycle.
    keep_alive: Mutex<Option<Arc<T>>>,
}

impl<T: Contract + ?Sized> ReleaseInstance for LazyCell<T> {
    fn release_instance(&self) {
        // The instance is dropped after the lock is released, because that runs its destructor.
        let instance = self.keep_alive.lock().take();
        drop(instance);
    }
}

/// An import that is created on first use. It is allowed to be part of a cycle of imports.
pub struct Lazy<T: ?Sized> {
    export: Export,
    cell: Arc<LazyCell<T>>,
}

impl<T: Contract + ?Sized> Lazy<T> {
    /// Returns the instance, creating it on the first call. Each call returns the same instance.
    pub fn get(&self) -> Result<Arc<T>> {
        let value = match self.cell.value.get() {
            Some(value) => value.clone(),
            None => create_once::get_or_create(&self.cell.value, self.export.part(), || {
                let value = self.export.value::<T>()?;
                Ok(Arc::downgrade(self.cell.keep_alive.lock().insert(value)))
            })?,
        };
        value.upgrade().ok_or_else(|| Error::Gone(self.export.part().clone()))
    }

    /// Whether [`Self::get`] has succeeded.
    pub fn is_created(&self) -> bool {
        self.cell.value.get().is_some()
    }

    /// The export's metadata.
    pub fn metadata(&self) -> &Metadata {
        self.export.metadata()
    }

    /// The id of the exporting part.
    pub fn part(&self) -> &Arc<str> {
        self.export.part()
    }
}

impl<T: ?Sized> Clone for Lazy<T> {
    fn clone(&self) -> Self {
        Self { export: self.export.clone(), cell: self.cell.clone() }
    }
}

impl<T: Contract + ?Sized> Element for Lazy<T> {
    type Item = Self;

    fn single() -> ImportDef {
        ImportDef::of::<T>().kind(ImportKind::Lazy)
    }

    fn item(export: Export, owner: &ImportOwner) -> Result<Self> {
        let cell = Arc::new(LazyCell { value: OnceLock::new(), keep_alive: Mutex::new(None) });
        if let Some(state) = owner.state_if_in_cycle() {
            let weak: Weak<LazyCell<T>> = Arc::downgrade(&cell);
            prune_and_push(&mut state.cyclic_lazy_imports.lock(), weak);
        }
        Ok(Self { export, cell })
    }
}

impl<T: Contract + ?Sized> Importable for Lazy<T> {
    fn definition() -> Option<ImportDef> {
        Some(Self::single())
    }

    fn take(imports: &mut Imports<'_>) -> Result<Self> {
        imports.next_element::<Self>()
    }
}

/// An import that creates a new instance on each use. Drop an instance to release it.
pub struct Factory<T: ?Sized> {
    export: Export,
    contract: PhantomData<fn() -> Arc<T>>,
}

impl<T: Contract + ?Sized> Factory<T> {
    /// Creates a new instance.
    pub fn create(&self) -> Result<Arc<T>> {
        self.export.value()
    }

    /// The export's metadata.
    pub fn metadata(&self) -> &Metadata {
        self.export.metadata()
    }

    /// The id of the exporting part.
    pub fn part(&self) -> &Arc<str> {
        self.export.part()
    }
}

impl<T: ?Sized> Clone for Factory<T> {
    fn clone(&self) -> Self {
        Self { export: self.export.clone(), contract: PhantomData }
    }
}

impl<T: Contract + ?Sized> Element for Factory<T> {
    type Item = Self;

    fn single() -> ImportDef {
        ImportDef::of::<T>().kind(ImportKind::Factory)
    }

    fn item(export: Export, _: &ImportOwner) -> Result<Self> {
        Ok(Self { export, contract: PhantomData })
    }
}

impl<T: Contract + ?Sized> Importable for Factory<T> {
    fn definition() -> Option<ImportDef> {
        Some(Self::single())
    }

    fn take(imports: &mut Imports<'_>) -> Result<Self> {
        imports.next_element::<Self>()
    }
}
