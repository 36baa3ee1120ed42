//! The app as it is packaged: with no built-in tabs, whatever features the workspace is built with.
#![windows_subsystem = "windows"]

#[path = "../../../shell/src/identity.rs"]
mod identity;

fn main() -> std::process::ExitCode {
    identity::shell().run()
}
