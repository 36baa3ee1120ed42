//! Applies a batch to a container: asks the vetoes, swaps in the new snapshot and notifies others.

use crate::{
    batch::Batch,
    core_types::{Change, ContainerState, Contents},
    error::{Error, Result},
    nesting,
    plan::Plan,
};
use std::sync::{Arc, Weak, atomic::Ordering};

/// Whether the callbacks from `Container::on_changing` may refuse a change.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Vetoes {
    Ask,
    Skip,
}

impl ContainerState {
    pub fn preview(&self, batch: &Batch) -> Result<Change> {
        let lock = self.contents.lock();
        let contents = lock.try_borrow().map_err(|_| reentrancy_error())?;
        Ok(contents.plan(&self.snapshot.load(), batch)?.change)
    }

    pub fn apply(self: &Arc<Self>, batch: &Batch, vetoes: Vetoes) -> Result<Change> {
        let change = self.commit(batch, vetoes)?;
        self.notify(&change);
        if self.has_pending_failure.load(Ordering::Acquire) {
            self.reject_failed_parts();
        }
        Ok(change)
    }

    /// Rebuilds the graph, so that it shows failed constructors as rejections.
    #[cold]
    pub fn reject_failed_parts(self: &Arc<Self>) {
        if !nesting::is_inside_constructor() {
            // This fails only inside a veto. The change that called the veto then rejects the
            // failed parts when it ends.
            let _ = self.apply(&Batch::new(), Vetoes::Skip);
        }
    }

    /// Replaces the snapshot and the contents, or changes nothing if there is an error.
    fn commit(&self, batch: &Batch, vetoes: Vetoes) -> Result<Change> {
        let lock = self.contents.lock();
        let mut contents = lock.try_borrow_mut().map_err(|_| reentrancy_error())?;
        let had_pending_failure = self.has_pending_failure.swap(false, Ordering::AcqRel);
        let plan = match self.approved_plan(&contents, batch, vetoes) {
            Ok(plan) => plan,
            Err(error) => {
                self.has_pending_failure.fetch_or(had_pending_failure, Ordering::AcqRel);
                return Err(error);
            }
        };
        let old_snapshot = self.snapshot.swap(Arc::new(plan.snapshot));
        let old_contents = std::mem::replace(&mut *contents, plan.contents);
        // The destructors of the old instances may use the container, so it is unlocked first.
        drop(contents);
        drop(lock);
        drop(old_snapshot);
        drop(old_contents);
        Ok(plan.change)
    }

    fn approved_plan(&self, contents: &Contents, batch: &Batch, vetoes: Vetoes) -> Result<Plan> {
        let old_snapshot = self.snapshot.load();
        let plan = contents.plan(&old_snapshot, batch)?;
        if vetoes == Vetoes::Ask {
            let callbacks = self.vetoes.lock().clone();
            for veto in &callbacks {
                veto(&plan.change).map_err(|reason| Error::Refused(reason.into()))?;
            }
        }
        Ok(plan)
    }

    /// Updates live imports and child containers, and then calls the listeners.
    ///
    /// All of them may use the container, so each list is copied and no lock is held meanwhile.
    fn notify(self: &Arc<Self>, change: &Change) {
        let live_imports = self.live_imports.lock().clone();
        for import in live_imports.iter().filter_map(Weak::upgrade) {
            import.update(self);
        }
        let children = self.children.lock().clone();
        for child in children.iter().filter_map(Weak::upgrade) {
            // A child cannot refuse its parent's change, and an empty batch cannot fail.
            let _ = child.apply(&Batch::new(), Vetoes::Skip);
        }
        let listeners = self.listeners.lock().clone();
        for listener in listeners {
            listener(change);
        }
    }
}

fn reentrancy_error() -> Error {
    Error::Refused("a listener cannot change the container while it judges a change".into())
}
