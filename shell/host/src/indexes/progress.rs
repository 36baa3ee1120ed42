//! Lets another thread watch and cancel a download.

use parking_lot::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// The progress of one operation, which may download several files.
#[derive(Default)]
pub struct Progress {
    step: Mutex<String>,
    received: AtomicU64,
    /// 0 if it is unknown.
    expected: AtomicU64,
    is_cancelled: AtomicBool,
}

impl Progress {
    /// What is being done, such as "Downloading notes 1.0.0".
    pub fn step(&self) -> String {
        self.step.lock().clone()
    }

    /// The bytes of this step that have arrived, and its size, if that is known.
    pub fn bytes(&self) -> Option<(u64, u64)> {
        let expected = self.expected.load(Relaxed);
        (expected > 0).then(|| (self.received.load(Relaxed).min(expected), expected))
    }

    pub fn cancel(&self) {
        self.is_cancelled.store(true, Relaxed);
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Relaxed)
    }

    pub(crate) fn begin(&self, step: String, expected_bytes: Option<u64>) {
        *self.step.lock() = step;
        self.received.store(0, Relaxed);
        self.expected.store(expected_bytes.unwrap_or(0), Relaxed);
    }

    pub(super) fn advance(&self, bytes: usize) {
        self.received.fetch_add(bytes as u64, Relaxed);
    }
}
