//! Being told to end.

#![expect(unsafe_code, reason = "signal dispositions and exit hooks have no safe interface")]

use crate::platform::termination::close_all;
use libc::{SIGHUP, SIGINT, SIGTERM, c_int};
use std::{
    io,
    sync::atomic::{AtomicBool, AtomicI32, Ordering},
};

/// Longer than the shell takes to shut a plugin down.
const GRACE_SECONDS: u32 = 3;

/// One that `nohup` or a shell has turned off stays so.
fn heeded_signals() -> impl Iterator<Item = c_int> {
    [SIGTERM, SIGINT, SIGHUP].into_iter().filter(|&signal| {
        // SAFETY: zeroes are a valid `sigaction`, and with no new action this call only reads.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut action);
            action.sa_sigaction != libc::SIG_IGN
        }
    })
}

/// On SIGTERM, SIGINT or SIGHUP, closes, and then ends by that signal.
pub(in crate::platform) fn heed_termination() -> io::Result<()> {
    let mut signals = signal_hook::iterator::Signals::new(heeded_signals())?;
    let wait = move || {
        if let Some(signal) = signals.forever().next() {
            close_all();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    };
    std::thread::Builder::new().spawn(wait).map(drop)
}

/// Runs `window`, and closes if that ends in a call of `exit`. Xlib makes one when the display goes
/// away, as at a logout, and macOS on Cmd-Q.
pub fn end_gently_on_exit<T>(window: impl FnOnce() -> T) -> T {
    struct Armed;
    static IS_ARMED: AtomicBool = AtomicBool::new(false);

    impl Drop for Armed {
        fn drop(&mut self) {
            IS_ARMED.store(false, Ordering::Release);
        }
    }

    extern "C" fn hook() {
        // This thread's own variables are gone by now.
        if IS_ARMED.load(Ordering::Acquire)
            && let Ok(closing) = std::thread::Builder::new().spawn(close_all)
        {
            let _ = closing.join();
        }
    }

    IS_ARMED.store(true, Ordering::Release);
    let _armed = Armed;
    // SAFETY: `hook` lives for ever, and does not unwind.
    unsafe { libc::atexit(hook) };
    window()
}

/// Ctrl+C and a logout signal every process at once. A helper then waits a moment for the shell's
/// `shutdown`, and ends by the signal only if none comes. Programs that it starts are unaffected.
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

    for signal in heeded_signals() {
        // SAFETY: `handle` lives for ever, and does only what a handler may.
        unsafe { libc::signal(signal, handle as *const () as libc::sighandler_t) };
    }
}
