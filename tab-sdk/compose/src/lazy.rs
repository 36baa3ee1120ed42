//! Imports whose parts are created later.

use crate::{
    Contract, Element, Error, Export, ImportDef, ImportKind, Importable, Imports, Metadata, Result,
    imports::Owner, once, weak::prune_before_growing,
};
use parking_lot::Mutex;
use std::{
    marker::PhantomData,
    sync::{Arc, OnceLock, Weak},
};

/// Lets go of an instance that may hold its holder.
pub(crate) trait Forget: Send + Sync {
    fn forget(&self);
}

struct Forced<T: ?Sized> {
    value: OnceLock<Weak<T>>,
    keep_alive: Mutex<Option<Arc<T>>>,
}

impl<T: Contract + ?Sized> Forget for Forced<T> {
    fn forget(&self) {
        let kept = self.keep_alive.lock().take();
        drop(kept);
    }
}

/// An import that is created on first use. It may close a cycle of imports.
pub struct Lazy<T: ?Sized> {
    export: Export,
    forced: Arc<Forced<T>>,
}

impl<T: Contract + ?Sized> Lazy<T> {
    /// The instance, which is the same one each time.
    pub fn get(&self) -> Result<Arc<T>> {
        let value = match self.forced.value.get() {
            Some(value) => value.clone(),
            None => once::get_or_create(&self.forced.value, self.export.part(), || {
                let value = self.export.value::<T>()?;
                Ok(Arc::downgrade(self.forced.keep_alive.lock().insert(value)))
            })?,
        };
        value.upgrade().ok_or_else(|| Error::Gone(self.export.part().clone()))
    }

    /// Whether [`Self::get`] has succeeded.
    pub fn is_created(&self) -> bool {
        self.forced.value.get().is_some()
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
        Self { export: self.export.clone(), forced: self.forced.clone() }
    }
}

impl<T: Contract + ?Sized> Element for Lazy<T> {
    type Item = Self;

    fn single() -> ImportDef {
        ImportDef::of::<T>().kind(ImportKind::Lazy)
    }

    fn item(export: Export, owner: &Owner) -> Result<Self> {
        let forced = Arc::new(Forced { value: OnceLock::new(), keep_alive: Mutex::new(None) });
        if let Some(life) = owner.life_in_loop() {
            let mut loops = life.loops.lock();
            prune_before_growing(&mut loops);
            loops.push(Arc::downgrade(&forced) as Weak<Forced<T>>);
        }
        Ok(Self { export, forced })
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

/// An import that creates a new instance on each use. Dropping a product releases it.
pub struct Factory<T: ?Sized> {
    export: Export,
    product: PhantomData<fn() -> Arc<T>>,
}

impl<T: Contract + ?Sized> Factory<T> {
    /// A new instance.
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
        Self { export: self.export.clone(), product: PhantomData }
    }
}

impl<T: Contract + ?Sized> Element for Factory<T> {
    type Item = Self;

    fn single() -> ImportDef {
        ImportDef::of::<T>().kind(ImportKind::Factory)
    }

    fn item(export: Export, _: &Owner) -> Result<Self> {
        Ok(Self { export, product: PhantomData })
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
