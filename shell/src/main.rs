//! The `tabshell` executable. This is the only place in the shell that names a tab.

// Without this, Windows opens a console beside the window.
#![windows_subsystem = "windows"]

use tabshell::Builtin;

/// The tabs that are linked into the executable. A library with the same id overrides one.
const BUILTINS: &[Builtin] = &[
    #[cfg(feature = "builtin")]
    Builtin {
        name: "home",
        entry: tab_home::__tabshell_entry,
        permissions: tab_home::__TABSHELL_PERMISSIONS,
    },
    #[cfg(feature = "builtin")]
    Builtin {
        name: "games",
        entry: tab_games::__tabshell_entry,
        permissions: tab_games::__TABSHELL_PERMISSIONS,
    },
    #[cfg(feature = "builtin")]
    Builtin {
        name: "wishlist",
        entry: tab_wishlist::__tabshell_entry,
        permissions: tab_wishlist::__TABSHELL_PERMISSIONS,
    },
];

fn main() -> std::process::ExitCode {
    tabshell::main(BUILTINS)
}
