//! The recorded home folder, set up for a test.

use crate::released::recording::{SECOND, copy_folder};
use std::fs;
use tabshell_tests::{TestHome, Window};

/// The whole recorded home, with today's builds of these bundled plugins.
pub fn with_installed_plugins(bundled: &[&str]) -> TestHome {
    let home = TestHome::with(bundled);
    copy_folder(&home, &SECOND.path("home/config"), &home.config(""));
    copy_folder(&home, &SECOND.path("home/data"), &home.data(""));
    copy_folder(&home, &SECOND.path("home/cache"), &home.cache(""));
    home
}

/// The same without the plugins that the user installed, which run only on x86-64 Linux.
pub fn with(bundled: &[&str]) -> TestHome {
    let home = with_installed_plugins(bundled);
    fs::remove_dir_all(home.data("plugins")).unwrap();
    home
}

/// Opens the window after switching off all that makes Wishlist ask a store.
pub fn open_window_offline(home: &TestHome) -> Window {
    home.ok(&["wishlist", "settings", "--prices", "off", "--covers", "off", "--unfollow"]);
    Window::open(home)
}
