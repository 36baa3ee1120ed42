//! The `tabshell` executable. This is the only place in the shell that names a tab.
// Without this, Windows opens a console beside the window.
#![windows_subsystem = "windows"]

mod identity;

fn main() -> std::process::ExitCode {
    let shell = identity::shell();
    #[cfg(feature = "builtin")]
    let shell = shell
        .builtin(tabshell::builtin!("home", tab_home))
        .builtin(tabshell::builtin!("games", tab_games))
        .builtin(tabshell::builtin!("wishlist", tab_wishlist));
    shell.run()
}
