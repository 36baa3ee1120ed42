//! The Tabshell app: the window and the command line, on top of `tab-host` and `tab-widgets`.
//!
//! It is a library only for its own executable and tests, and promises no API. Nothing here knows
//! about games.

#![doc(hidden)]

mod cli;
mod platform;
pub mod window;

pub use tab_host::loader::Builtin;

use std::process::ExitCode;
use tab_host::{loader, text};

/// Runs the app, or a helper if the host started this process as one.
pub fn main(builtins: &'static [Builtin]) -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().collect();
    let outcome = match arguments.get(1) {
        // A helper exits at once, without waiting for threads that the plugin left running.
        Some(first) if first == loader::HELPER_FLAG => match loader::run(builtins) {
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
