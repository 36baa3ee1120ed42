//! Requests repaints from any thread, and counts changes so that the window can detect them.

use std::{
    sync::{
        OnceLock,
        atomic::{AtomicBool, AtomicU64, Ordering},
    },
    time::Duration,
};

/// How long changes are collected before the inspector is repainted.
const INSPECTOR_DELAY: Duration = Duration::from_millis(100);

/// Tells the window, if there is one, that it has something new to draw.
#[derive(Default)]
pub struct UiWaker {
    repaint_after: OnceLock<Box<dyn Fn(Duration) + Send + Sync>>,
    /// Set by the inspector each time it is drawn, and cleared by the next `wake_inspector`.
    inspector_listens: AtomicBool,
    revision: AtomicU64,
    activity: AtomicU64,
}

impl UiWaker {
    /// Sets the window's function for requesting a repaint after a delay. Later calls are ignored.
    pub fn attach(&self, repaint_after: impl Fn(Duration) + Send + Sync + 'static) {
        self.repaint_after.get_or_init(|| Box::new(repaint_after));
    }

    /// Requests a repaint as soon as possible.
    pub fn wake(&self) {
        // With no delay at all, egui would draw two frames.
        self.wake_after(Duration::from_nanos(1));
    }

    /// Makes the next [`Self::wake_inspector`] take effect. The inspector calls this in each frame.
    pub fn listen_for_inspector(&self) {
        self.inspector_listens.store(true, Ordering::Release);
    }

    /// Requests a repaint for a change that only the inspector shows. Does nothing if it is hidden.
    pub fn wake_inspector(&self) {
        // This runs for every call, so a cheap load comes before the swap.
        if self.inspector_listens.load(Ordering::Acquire)
            && self.inspector_listens.swap(false, Ordering::AcqRel)
        {
            self.wake_after(INSPECTOR_DELAY);
        }
    }

    /// Records that plugins or parts have changed, and requests a repaint.
    pub fn plugins_changed(&self) {
        self.revision.fetch_add(1, Ordering::AcqRel);
        self.wake();
    }

    /// A counter that increases with each [`Self::plugins_changed`].
    pub fn revision(&self) -> u64 {
        self.revision.load(Ordering::Acquire)
    }

    /// Records that an instance has been created or dropped, and wakes the inspector.
    pub fn instances_changed(&self) {
        self.activity.fetch_add(1, Ordering::AcqRel);
        self.wake_inspector();
    }

    /// A counter that increases with each [`Self::instances_changed`].
    pub fn activity(&self) -> u64 {
        self.activity.load(Ordering::Acquire)
    }

    fn wake_after(&self, delay: Duration) {
        if let Some(repaint_after) = self.repaint_after.get() {
            repaint_after(delay);
        }
    }
}
