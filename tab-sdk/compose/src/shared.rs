//! What all clones of a container share, and how a change is swapped in.

use crate::{
    Batch, Change, Error, Result,
    live::{Live, Nesting, Scope},
    recompose::Contents,
};
use arc_swap::ArcSwap;
use parking_lot::{Mutex, ReentrantMutex};
use std::{
    cell::RefCell,
    sync::{
        Arc, Weak,
        atomic::{AtomicBool, Ordering},
    },
};

/// Follows the container's changes.
pub(crate) trait Follow: Send + Sync {
    fn follow(&self, container: &Arc<Shared>);
}

type Veto = dyn Fn(&Change) -> Result<(), String> + Send + Sync;
type Listener = dyn Fn(&Change) + Send + Sync;

/// Queries read `live` without a lock. A change builds a whole new one and swaps it in.
#[derive(Default)]
pub(crate) struct Shared {
    pub live: ArcSwap<Live>,
    pub followers: Mutex<Vec<Weak<dyn Follow>>>,
    contents: ReentrantMutex<RefCell<Contents>>,
    /// A constructor has failed, and the graph does not show it yet.
    unsettled: AtomicBool,
    pub vetoes: Mutex<Vec<Arc<Veto>>>,
    pub listeners: Mutex<Vec<Arc<Listener>>>,
    pub children: Mutex<Vec<Weak<Shared>>>,
    /// Only kept alive; a provider does the asking.
    pub _parent: Option<Arc<Shared>>,
}

impl Shared {
    #[inline]
    pub fn query<R>(self: &Arc<Self>, run: impl FnOnce(Scope<'_>) -> R) -> R {
        let result = run(Scope { shared: self, live: &self.live.load() });
        if self.unsettled.load(Ordering::Relaxed) {
            self.settle();
        }
        result
    }

    pub fn note_failure(&self) {
        self.unsettled.store(true, Ordering::Release);
    }

    /// Turns failed constructors into rejections.
    #[cold]
    fn settle(self: &Arc<Self>) {
        if !Nesting::is_active() {
            // It can only be refused from inside a veto, whose change settles when it ends.
            let _ = self.change(&Batch::new(), false);
        }
    }

    pub fn preview(&self, batch: &Batch) -> Result<Change> {
        let lock = self.contents.lock();
        let contents = lock.try_borrow().map_err(|_| reentered())?;
        Ok(contents.plan(&self.live.load(), batch)?.change)
    }

    pub fn change(self: &Arc<Self>, batch: &Batch, may_refuse: bool) -> Result<Change> {
        let lock = self.contents.lock();
        let mut contents = lock.try_borrow_mut().map_err(|_| reentered())?;
        let was_unsettled = self.unsettled.swap(false, Ordering::AcqRel);
        let plan = contents.plan(&self.live.load(), batch).and_then(|plan| {
            let vetoes = if may_refuse { self.vetoes.lock().clone() } else { Vec::new() };
            let verdict = vetoes.iter().try_for_each(|veto| veto(&plan.change));
            verdict.map(|()| plan).map_err(|reason| Error::Refused(reason.into()))
        });
        let plan = plan.inspect_err(|_| {
            self.unsettled.fetch_or(was_unsettled, Ordering::AcqRel);
        })?;
        let retired =
            (self.live.swap(Arc::new(plan.live)), std::mem::replace(&mut *contents, plan.contents));
        // Destructors, constructors and listeners may all use the container.
        drop(contents);
        drop(lock);
        drop(retired);

        let followers = self.followers.lock().clone();
        for list in followers.iter().filter_map(Weak::upgrade) {
            list.follow(self);
        }
        let children = self.children.lock().clone();
        for child in children.iter().filter_map(Weak::upgrade) {
            // A child cannot refuse what its parent has done, and an empty batch cannot fail.
            let _ = child.change(&Batch::new(), false);
        }
        let listeners = self.listeners.lock().clone();
        for listener in listeners {
            listener(&plan.change);
        }
        if self.unsettled.load(Ordering::Acquire) {
            self.settle();
        }
        Ok(plan.change)
    }
}

impl Drop for Shared {
    fn drop(&mut self) {
        // Instances go before the ready-made values and the parent that they may depend on.
        drop(self.live.swap(Arc::default()));
    }
}

fn reentered() -> Error {
    Error::Refused("a listener cannot change the container while it judges a change".into())
}
