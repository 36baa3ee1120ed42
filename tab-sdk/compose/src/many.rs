use crate::{
    Cardinality, Element, Export, ImportDef, Importable, Imports, Result,
    imports::Owner,
    live::{Nesting, Scope},
    shared::{Follow, Shared},
    weak::prune_before_growing,
};
use parking_lot::{Mutex, ReentrantMutex};
use std::sync::{Arc, Weak};

type Listener = Arc<dyn Fn() + Send + Sync>;

struct List<E: Element + ?Sized> {
    import: ImportDef,
    owner: Owner,
    entries: Mutex<Vec<(Export, E::Item)>>,
    /// Held while elements are created, so that readers of `entries` never wait for that.
    following: ReentrantMutex<()>,
    listeners: Mutex<Vec<Listener>>,
}

impl<E: Element + ?Sized> Follow for List<E> {
    fn follow(&self, shared: &Arc<Shared>) {
        let (_nesting, following) = (Nesting::enter(), self.following.lock());
        let exports = Scope { shared, live: &shared.live.load() }.exports(&self.import);
        let mut old: Vec<_> = self.entries.lock().iter().cloned().map(Some).collect();
        let mut changed = false;
        let mut entries = Vec::with_capacity(exports.len());
        // Both lists are in one order, so each search starts where the last one ended.
        let mut from = 0;
        for export in exports {
            let is_same =
                |entry: &Option<(Export, _)>| matches!(entry, Some((e, _)) if *e == export);
            if let Some(at) = old[from..].iter().position(is_same) {
                entries.extend(old[from + at].take());
                from += at + 1;
            } else if let Ok(item) = E::item(export.clone(), &self.owner) {
                // An element that fails is left out; its failure is on record in the graph.
                entries.push((export, item));
                changed = true;
            }
        }
        changed |= old.iter().any(Option::is_some);
        let replaced = std::mem::replace(&mut *self.entries.lock(), entries);
        drop((following, replaced, old));
        if changed {
            let listeners = self.listeners.lock().clone();
            for listener in listeners {
                listener();
            }
        }
    }
}

/// An import of every matching export, sorted by `order` metadata and then by part id.
///
/// It is live: exports come and go without the importer being rebuilt. `Many<dyn Trait>` creates
/// its elements; `Many<Lazy<dyn Trait>>` and `Many<Factory<dyn Trait>>` do not. Clones share one list.
pub struct Many<E: Element + ?Sized>(Arc<List<E>>);

impl<E: Element + ?Sized> Many<E> {
    /// The elements there are now.
    pub fn iter(&self) -> std::vec::IntoIter<E::Item> {
        let entries = self.0.entries.lock();
        entries.iter().map(|(_, item)| item.clone()).collect::<Vec<_>>().into_iter()
    }

    /// The elements, each with its export, which tells the part's id and the metadata.
    pub fn entries(&self) -> Vec<(Export, E::Item)> {
        self.0.entries.lock().clone()
    }

    /// How many elements there are now.
    pub fn len(&self) -> usize {
        self.0.entries.lock().len()
    }

    /// Whether there are none.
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
            import: imports.advance()?.0.clone(),
            owner: imports.owner(),
            entries: Mutex::default(),
            following: ReentrantMutex::new(()),
            listeners: Mutex::default(),
        });
        let shared = imports.scope.shared;
        let mut followers = shared.followers.lock();
        prune_before_growing(&mut followers);
        followers.push(Arc::downgrade(&list) as Weak<List<E>>);
        drop(followers);
        list.follow(shared);
        Ok(Self(list))
    }
}
