//! The entry point of helper processes, which are the program's own executable, started again.

use crate::{
    loader::{self, Builtin},
    text,
};
use std::sync::atomic::{AtomicBool, Ordering};

/// Whether this executable has an entry point for helpers. It describes the executable, and not any
/// one host. Without an entry point, each helper would run the whole program and start more helpers.
static HAS_ENTRY: AtomicBool = AtomicBool::new(false);

pub(super) fn has_entry() -> bool {
    HAS_ENTRY.load(Ordering::Acquire)
}

/// If a host started this process as a helper, runs a plugin and exits. Otherwise it returns at once.
///
/// Make it the first line of `main`. Whatever comes before it also runs in every helper, outside
/// the sandbox. Tests have no `main`, and use [`helper_entry_for_tests!`](crate::helper_entry_for_tests).
pub fn run_helper_if_asked() {
    run_if_helper(&[]);
    // A call from another thread, such as a test's, is one that a helper would never reach.
    if std::thread::current().name() == Some("main") {
        HAS_ENTRY.store(true, Ordering::Release);
    }
}

/// Like [`run_helper_if_asked`], for an executable with built-in plugins.
pub fn run_if_helper(builtins: &[Builtin]) {
    if std::env::args_os().nth(1).is_some_and(|first| first == loader::HELPER_FLAG) {
        run_helper(builtins);
    }
}

/// Like [`run_helper_if_asked`], for use before `main`. Not every system has the arguments ready by
/// then, so it looks at the environment.
pub fn enter_before_main() {
    if loader::has_helper_args() {
        run_helper(&[]);
    }
    HAS_ENTRY.store(true, Ordering::Release);
}

/// A helper exits at once, without waiting for threads that the plugin left running.
fn run_helper(builtins: &[Builtin]) -> ! {
    let status = loader::run(builtins).unwrap_or_else(|error| {
        text::eprint(error);
        1
    });
    std::process::exit(status)
}

/// Does for a test executable what [`run_helper_if_asked`] does for a program.
///
/// Write it once in each crate whose tests start a [`Host`](crate::Host), outside any function. It
/// registers a function that the system calls before the test harness starts.
#[macro_export]
macro_rules! helper_entry_for_tests {
    () => {
        const _: () = {
            extern "C" fn enter() {
                $crate::enter_before_main();
            }

            #[used]
            #[cfg_attr(windows, unsafe(link_section = ".CRT$XCU"))]
            #[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
            #[cfg_attr(
                not(any(windows, target_vendor = "apple")),
                unsafe(link_section = ".init_array")
            )]
            static ENTRY: extern "C" fn() = enter;
        };
    };
}
