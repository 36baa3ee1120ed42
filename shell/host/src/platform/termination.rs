//! Hooks that shut the app down cleanly when the user or the system ends the process.

use parking_lot::Mutex;
use std::{
    io,
    sync::atomic::{AtomicBool, Ordering},
};

type Hook = Box<dyn FnOnce() + Send>;

/// The hooks that have not run yet. The lock is held while they run, so that a second request to
/// terminate waits for the first.
static HOOKS: Mutex<Vec<Hook>> = Mutex::new(Vec::new());
static TERMINATING: AtomicBool = AtomicBool::new(false);

/// Adds a hook. For the first one it calls `install_handler`, which must make the system's request
/// to terminate call [`run_hooks`].
pub(super) fn add_hook(hook: Hook, install_handler: fn() -> io::Result<()>) -> io::Result<()> {
    let mut hooks = HOOKS.lock();
    if hooks.is_empty() {
        install_handler()?;
    }
    hooks.push(hook);
    Ok(())
}

/// Whether the process has been told to end, and has begun to run its hooks.
pub fn is_terminating() -> bool {
    TERMINATING.load(Ordering::Acquire)
}

/// Runs each hook once. The caller must end the process afterwards.
pub(super) fn run_hooks() {
    TERMINATING.store(true, Ordering::Release);
    for hook in HOOKS.lock().drain(..) {
        hook();
    }
}
