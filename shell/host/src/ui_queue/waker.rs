use std::{
    sync::{
        OnceLock,
        atomic::{AtomicBool, AtomicU64, Ordering},
    },
    time::Duration,
};

/// Tells the window, if there is one, that it has something new to draw.
#[derive(Default)]
pub struct UiWaker {
    repaint_after: OnceLock<Box<dyn Fn(Duration) + Send + Sync>>,
    /// Set by the inspector each time it is drawn, and cleared by the first news after that.
    inspector_listens: AtomicBool,
    revision: AtomicU64,
    activity: AtomicU64,
}

impl UiWaker {
    pub fn attach(&self, repaint_after: impl Fn(Duration) + Send + Sync + 'static) {
        self.repaint_after.get_or_init(|| Box::new(repaint_after));
    }

    pub fn now(&self) {
        // With no delay at all, egui would draw two frames.
        self.after(Duration::from_nanos(1));
    }

    pub fn listen_for_inspector(&self) {
        self.inspector_listens.store(true, Ordering::Release);
    }

    /// For news that only the inspector shows.
    pub fn inspector(&self) {
        if self.inspector_listens.load(Ordering::Acquire)
            && self.inspector_listens.swap(false, Ordering::AcqRel)
        {
            self.after(Duration::from_millis(100));
        }
    }

    /// Plugins or parts have changed.
    pub fn revise(&self) {
        self.revision.fetch_add(1, Ordering::AcqRel);
        self.now();
    }

    pub fn revision(&self) -> u64 {
        self.revision.load(Ordering::Acquire)
    }

    /// An instance has been created or dropped.
    pub fn touch(&self) {
        self.activity.fetch_add(1, Ordering::AcqRel);
        self.inspector();
    }

    pub fn activity(&self) -> u64 {
        self.activity.load(Ordering::Acquire)
    }

    fn after(&self, delay: Duration) {
        if let Some(repaint_after) = self.repaint_after.get() {
            repaint_after(delay);
        }
    }
}
