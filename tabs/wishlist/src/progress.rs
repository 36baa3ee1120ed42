use parking_lot::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use crate::error::{Error, Result};

/// How far a long job has come, shared between its thread and whoever watches or cancels it.
#[derive(Default)]
pub struct Progress {
    stage: Mutex<(&'static str, usize)>,
    done: AtomicUsize,
    cancelled: AtomicBool,
}

impl Progress {
    /// Starts a stage of `total` steps.
    pub fn begin(&self, stage: &'static str, total: usize) {
        *self.stage.lock() = (stage, total);
        self.done.store(0, Relaxed);
    }

    /// Counts a step, or fails once the job is cancelled.
    pub fn step(&self) -> Result<()> {
        self.done.fetch_add(1, Relaxed);
        if self.cancelled.load(Relaxed) {
            return Err(Error::Cancelled);
        }
        Ok(())
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// The stage, and the share of it that is done.
    pub fn report(&self) -> (&'static str, f32) {
        let (stage, total) = *self.stage.lock();
        let share = self.done.load(Relaxed) as f32 / total.max(1) as f32;
        (stage, share.min(1.0))
    }
}
