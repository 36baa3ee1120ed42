//! Handles termination signals and calls of `exit`, in the shell and in helpers.

#![expect(unsafe_code, reason = "signal dispositions and exit hooks have no safe interface")]

use crate::platform::termination::run_hooks;
use libc::{SIGHUP, SIGINT, SIGTERM, c_int};
use std::{
    io,
    sync::atomic::{AtomicBool, AtomicI32, Ordering},
};

/// How long a helper outlives a signal. It is longer than the shell takes to shut a plugin down.
const GRACE_SECONDS: u32 = 3;

/// The signals that ask a process to end, except those that are ignored, as under `nohup`.
fn termination_signals() -> impl Iterator<Item = c_int> {
    [SIGTERM, SIGINT, SIGHUP].into_iter().filter(|&signal| {
        // SAFETY: zeroes are a valid `sigaction`, and with no new action this call only reads.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut action);
            action.sa_sigaction != libc::SIG_IGN
        }
    })
}

/// On SIGTERM, SIGINT or SIGHUP, runs the termination hooks and then lets the signal end the process.
pub(in crate::platform) fn install_termination_handler() -> io::Result<()> {
    let mut signals = signal_hook::iterator::Signals::new(termination_signals())?;
    let wait = move || {
        if let Some(signal) = signals.forever().next() {
            run_hooks();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    };
    std::thread::Builder::new().spawn(wait)?;
    Ok(())
}

/// Calls `window`, and runs the termination hooks if `exit` is called before it returns. Xlib calls
/// `exit` when the display goes away, as at a logout, and macOS does on Cmd-Q.
pub fn with_termination_hooks<T>(window: impl FnOnce() -> T) -> T {
    struct DisarmOnDrop;
    static IS_ARMED: AtomicBool = AtomicBool::new(false);

    impl Drop for DisarmOnDrop {
        fn drop(&mut self) {
            IS_ARMED.store(false, Ordering::Release);
        }
    }

    extern "C" fn hook() {
        // This thread's thread-local variables have been destroyed, so the hooks need a new thread.
        if IS_ARMED.load(Ordering::Acquire)
            && let Ok(thread) = std::thread::Builder::new().spawn(run_hooks)
        {
            let _ = thread.join();
        }
    }

    IS_ARMED.store(true, Ordering::Release);
    let _disarm = DisarmOnDrop;
    // SAFETY: `hook` is a static function, and does not unwind.
    unsafe { libc::atexit(hook) };
    window()
}

/// Delays the effect of a termination signal on this helper by [`GRACE_SECONDS`].
///
/// Ctrl+C and a logout signal every process at once. The delay gives the shell time to send
/// `shutdown`, so that the plugin can save its state. Programs that the helper starts are unaffected.
pub(super) fn leave_time_for_shutdown() {
    static RECEIVED: AtomicI32 = AtomicI32::new(0);

    extern "C" fn handle(signal: c_int) {
        // SAFETY: all of these may be called in a signal handler.
        unsafe {
            if signal == libc::SIGALRM {
                let received = RECEIVED.load(Ordering::Relaxed);
                libc::signal(received, libc::SIG_DFL);
                libc::raise(received);
            } else if RECEIVED.swap(signal, Ordering::Relaxed) == 0 {
                libc::signal(libc::SIGALRM, handle as *const () as libc::sighandler_t);
                libc::alarm(GRACE_SECONDS);
            }
        }
    }

    for signal in termination_signals() {
        // SAFETY: `handle` is a static function, and is async-signal-safe.
        unsafe { libc::signal(signal, handle as *const () as libc::sighandler_t) };
    }
}
