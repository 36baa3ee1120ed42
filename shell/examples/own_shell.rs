//! The whole app under another name, with a built-in tab and a service of its own.
//!
//! It has every command, such as `own_shell --help` and `own_shell new my-plugin`.

mod editor;

use editor::{SharedText, contracts::Document};
use std::{process::ExitCode, sync::Arc};
use tabshell::{Policy, Service, Shell};

fn main() -> ExitCode {
    Shell::new("acme", "Acme Studio", "1.0.0")
        .icon(include_bytes!("editor/icon.png"))
        .builtin(tabshell::builtin!("welcome", welcome))
        .service(|| Service::shared::<dyn Document>(Arc::new(SharedText::new("Made by Acme"))))
        .policy(Policy::default().allow_network())
        .contracts(include_str!("editor/contracts.rs"))
        .run()
}

/// A built-in plugin. In a larger app, each is a crate of its own.
mod welcome {
    use tab_sdk::prelude::*;

    #[derive(Part)]
    #[export(Tab, title = "Welcome", icon = "hand", order = 0)]
    struct Welcome;

    impl Tab for Welcome {
        fn ui(&mut self, ui: &mut egui::Ui) {
            widgets::heading(ui, "Welcome to Acme Studio");
        }
    }

    plugin!(id = "welcome", name = "Welcome", permissions = {}, Welcome);
}
