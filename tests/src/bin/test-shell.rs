//! The app as it is packaged: with no built-in tabs, whatever features the workspace is built with.

#![windows_subsystem = "windows"]

fn main() -> std::process::ExitCode {
    tabshell::main(&[])
}
