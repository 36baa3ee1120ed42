//! Serial numbers, which identify part definitions and generations.

use std::sync::atomic::{AtomicU64, Ordering};

/// Returns a number that is unique in this process.
pub(crate) fn next_serial() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}
