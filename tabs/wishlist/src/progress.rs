//! Progress reporting and cancellation for long jobs.

use parking_lot::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use crate::error::{Error, Result};

/// The progress of a long job. The job's thread updates it, and another thread may read it or
/// cancel the job.
#[derive(Default)]
pub struct Progress {
    /// The current stage's name and its number of steps.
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

    /// Returns the stage's name and its completed fraction, from 0 to 1.
    pub fn report(&self) -> (&'static str, f32) {
        let (stage, total) = *self.stage.lock();
        let fraction = self.done.load(Relaxed) as f32 / total.max(1) as f32;
        (stage, fraction.min(1.0))
    }
}
