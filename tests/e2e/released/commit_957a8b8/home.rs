//! The recorded home folder, set up for a test.

use crate::released::recording::{SECOND, copy_folder};
use std::fs;
use tabshell_tests::{Sandbox, Window};

/// The whole recorded home, with today's builds of these bundled plugins.
pub fn with_installed_plugins(bundled: &[&str]) -> Sandbox {
    let sandbox = Sandbox::with(bundled);
    copy_folder(&sandbox, &SECOND.path("home/config"), &sandbox.config(""));
    copy_folder(&sandbox, &SECOND.path("home/data"), &sandbox.data(""));
    copy_folder(&sandbox, &SECOND.path("home/cache"), &sandbox.cache(""));
    sandbox
}

/// The same without the plugins that the user installed, which run only on x86-64 Linux.
pub fn with(bundled: &[&str]) -> Sandbox {
    let sandbox = with_installed_plugins(bundled);
    fs::remove_dir_all(sandbox.data("plugins")).unwrap();
    sandbox
}

/// Opens the window after switching off all that makes Wishlist ask a store.
pub fn open_window_offline(sandbox: &Sandbox) -> Window {
    sandbox.ok(&["wishlist", "settings", "--prices", "off", "--covers", "off", "--unfollow"]);
    Window::open(sandbox)
}
