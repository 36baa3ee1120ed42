//! The Tabshell app, as a library for its own executable and tests. It promises no API: plugins
//! use `tab-sdk`. Nothing here knows about games.
//!
//! `docs/architecture.md` says what each module owns, which it may use, and the order of the locks.

#![doc(hidden)]

pub mod access;
pub mod catalog;
mod cli;
pub mod composition;
pub mod desk;
mod door;
pub mod host;
pub mod ids;
pub mod journal;
mod loader;
pub mod platform;
pub mod runner;
mod services;
pub mod snapshot;
pub mod store;
mod text;
pub mod window;
mod work;

pub use loader::Builtin;

use std::process::ExitCode;

pub fn main(builtins: &'static [Builtin]) -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().collect();
    let outcome = match arguments.get(1) {
        // It exits at once, without waiting for threads that the plugin left running.
        Some(first) if first == loader::FLAG => match loader::run(builtins) {
            Ok(status) => std::process::exit(status),
            Err(error) => Err(error.into()),
        },
        _ => {
            platform::join_terminal();
            cli::run(&arguments, builtins)
        }
    };
    outcome.unwrap_or_else(|error| {
        platform::report_failure(&text::plain_lines(&error.to_string()));
        ExitCode::FAILURE
    })
}
