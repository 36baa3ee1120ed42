//! [`Many`], the import of every matching export, which follows the container's changes.

use crate::{
    core_types::{ContainerState, Imports, LiveImport, Resolver},
    definition::{Cardinality, ImportDef},
    error::Result,
    export::Export,
    imports::{Element, ImportOwner, Importable},
    nesting::NestingGuard,
    weak_list::prune_and_push,
};
use parking_lot::{Mutex, ReentrantMutex};
use std::sync::{Arc, Weak};

type Listener = Arc<dyn Fn() + Send + Sync>;

/// The list that the clones of a [`Many`] share.
struct List<E: Element + ?Sized> {
    import: ImportDef,
    owner: ImportOwner,
    entries: Mutex<Vec<(Export, E::Item)>>,
    /// Allows one update at a time. It is separate from the lock on `entries`, so that readers do
    /// not wait while an update creates elements.
    update_lock: ReentrantMutex<()>,
    listeners: Mutex<Vec<Listener>>,
}

impl<E: Element + ?Sized> LiveImport for List<E> {
    fn update(&self, container: &Arc<ContainerState>) {
        let _nesting = NestingGuard::enter();
        let update_guard = self.update_lock.lock();
        let exports =
            Resolver { container, snapshot: &container.snapshot.load() }.exports(&self.import);
        // Entries that stay are taken out of this list, which leaves those that were removed.
        let mut old_entries: Vec<_> = self.entries.lock().iter().cloned().map(Some).collect();
        let mut new_entries = Vec::with_capacity(exports.len());
        let mut any_added = false;
        // Both lists are sorted in the same way, so each search starts where the last one ended.
        let mut search_start = 0;
        for export in exports {
            let is_same = |entry: &Option<(Export, _)>| {
                entry.as_ref().is_some_and(|(old_export, _)| *old_export == export)
            };
            if let Some(offset) = old_entries[search_start..].iter().position(is_same) {
                new_entries.extend(old_entries[search_start + offset].take());
                search_start += offset + 1;
            } else if let Ok(item) = E::item(export.clone(), &self.owner) {
                // An element that cannot be created is left out. The graph records its failure.
                new_entries.push((export, item));
                any_added = true;
            }
        }
        let any_removed = old_entries.iter().any(Option::is_some);
        let replaced_entries = std::mem::replace(&mut *self.entries.lock(), new_entries);
        // Dropping the removed elements can run their destructors, so the lock is released first.
        drop(update_guard);
        drop(replaced_entries);
        drop(old_entries);
        if any_added || any_removed {
            let listeners = self.listeners.lock().clone();
            for listener in listeners {
                listener();
            }
        }
    }
}

/// An import of every matching export, sorted by `order` metadata and then by part id.
///
/// The list follows the container: exports come and go without the importer being rebuilt.
/// `Many<dyn Trait>` creates its elements, while `Many<Lazy<dyn Trait>>` and
/// `Many<Factory<dyn Trait>>` do not. Clones share one list.
pub struct Many<E: Element + ?Sized>(Arc<List<E>>);

impl<E: Element + ?Sized> Many<E> {
    /// The current elements.
    pub fn iter(&self) -> std::vec::IntoIter<E::Item> {
        let entries = self.0.entries.lock();
        entries.iter().map(|(_, item)| item.clone()).collect::<Vec<_>>().into_iter()
    }

    /// The current elements, each with its export, which has the part's id and the metadata.
    pub fn entries(&self) -> Vec<(Export, E::Item)> {
        self.0.entries.lock().clone()
    }

    /// The current number of elements.
    pub fn len(&self) -> usize {
        self.0.entries.lock().len()
    }

    /// Whether the list is empty.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Calls `listener` after each change of the list, on the thread that made the change.
    ///
    /// The list owns the listener, so the listener should not own the list.
    pub fn on_change(&self, listener: impl Fn() + Send + Sync + 'static) {
        self.0.listeners.lock().push(Arc::new(listener));
    }
}

impl<E: Element + ?Sized> Clone for Many<E> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<E: Element + ?Sized> IntoIterator for &Many<E> {
    type Item = E::Item;
    type IntoIter = std::vec::IntoIter<E::Item>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<E: Element + ?Sized> Importable for Many<E> {
    fn definition() -> Option<ImportDef> {
        Some(E::single().cardinality(Cardinality::Many))
    }

    fn take(imports: &mut Imports<'_>) -> Result<Self> {
        let list = Arc::new(List::<E> {
            import: imports.next_import()?.0.clone(),
            owner: imports.owner(),
            entries: Mutex::default(),
            update_lock: ReentrantMutex::new(()),
            listeners: Mutex::default(),
        });
        let container = imports.resolver.container;
        let weak: Weak<List<E>> = Arc::downgrade(&list);
        prune_and_push(&mut container.live_imports.lock(), weak);
        list.update(container);
        Ok(Self(list))
    }
}
