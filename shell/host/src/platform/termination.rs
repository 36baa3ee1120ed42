//! Closing in good order when the system ends the process.

use parking_lot::Mutex;
use std::{
    io,
    sync::atomic::{AtomicBool, Ordering},
};

type Close = Box<dyn FnOnce() + Send>;

/// Guards what has yet to be closed. It is held for the whole of closing, so that a second cause
/// of ending waits for the first.
static TO_CLOSE: Mutex<Vec<Close>> = Mutex::new(Vec::new());
static TERMINATING: AtomicBool = AtomicBool::new(false);

/// On Ctrl+C, a signal or a logout, runs `close` on another thread before the process ends.
pub fn on_termination(close: impl FnOnce() + Send + 'static) -> io::Result<()> {
    let mut to_close = TO_CLOSE.lock();
    if to_close.is_empty() {
        super::heed_termination()?;
    }
    to_close.push(Box::new(close));
    Ok(())
}

pub fn is_terminating() -> bool {
    TERMINATING.load(Ordering::Acquire)
}

/// The caller then ends the process.
pub(super) fn close_all() {
    TERMINATING.store(true, Ordering::Release);
    for close in TO_CLOSE.lock().drain(..) {
        close();
    }
}
