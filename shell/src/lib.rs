//! The Tabshell app, as a library for its own executable and tests. It promises no API: plugins
//! use `tab-sdk`. Nothing here knows about games.
//!
//! `docs/architecture.md` says what each module owns, which it may use, and the order of the locks.

#![doc(hidden)]

mod cli;
mod platform;
pub mod window;

pub use tab_host::loader::Builtin;

use std::process::ExitCode;
use tab_host::{loader, text};

pub fn main(builtins: &'static [Builtin]) -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().collect();
    let outcome = match arguments.get(1) {
        // It exits at once, without waiting for threads that the plugin left running.
        Some(first) if first == loader::FLAG => match loader::run(builtins) {
            Ok(status) => std::process::exit(status),
            Err(error) => Err(error.into()),
        },
        _ => {
            tab_host::platform::join_terminal();
            cli::run(&arguments, builtins)
        }
    };
    outcome.unwrap_or_else(|error| {
        tab_host::platform::report_failure(&text::plain_lines(&error.to_string()));
        ExitCode::FAILURE
    })
}
