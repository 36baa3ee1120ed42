//! Counts how many constructors are running inside each other on the current thread.
//!
//! The count limits recursion. It also shows whether the thread is inside a constructor, where it
//! must not wait for a change of the container.

use std::cell::Cell;

thread_local! {
    static DEPTH: Cell<usize> = const { Cell::new(0) };
}

/// Adds one level of nesting until it is dropped.
pub(crate) struct NestingGuard {
    outer_depth: usize,
}

impl NestingGuard {
    #[inline]
    pub fn enter() -> Self {
        let outer_depth = DEPTH.get();
        DEPTH.set(outer_depth + 1);
        Self { outer_depth }
    }

    /// The number of levels outside this one.
    #[inline]
    pub fn outer_depth(&self) -> usize {
        self.outer_depth
    }
}

impl Drop for NestingGuard {
    #[inline]
    fn drop(&mut self) {
        DEPTH.set(self.outer_depth);
    }
}

pub(crate) fn is_inside_constructor() -> bool {
    DEPTH.get() > 0
}

/// Runs `constructor`, on a new stack segment if the thread's stack is nearly full.
#[cfg(feature = "grow-stack")]
pub(crate) fn with_enough_stack<T>(constructor: impl FnOnce() -> T) -> T {
    const MIN_FREE_STACK: usize = 256 << 10;
    const SEGMENT_SIZE: usize = 4 << 20;
    stacker::maybe_grow(MIN_FREE_STACK, SEGMENT_SIZE, constructor)
}

#[cfg(not(feature = "grow-stack"))]
pub(crate) fn with_enough_stack<T>(constructor: impl FnOnce() -> T) -> T {
    constructor()
}
