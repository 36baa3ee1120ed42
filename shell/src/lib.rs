//! The Tabshell app, as a library for its own executable and tests. It promises no API: plugins
//! use `tab-sdk`.
//!
//! [`catalog`] finds libraries, [`host`] runs and wires them, [`snapshot`] describes the result,
//! and [`window`] and the command line show it. Nothing here knows about games.

#![doc(hidden)]

pub mod catalog;
mod cli;
mod document;
mod helper;
pub mod host;
mod ids;
pub mod paths;
pub mod platform;
pub mod settings;
pub mod snapshot;
mod text;
pub mod window;

use std::process::ExitCode;

/// A plugin that is linked into the executable. It runs in a helper like any other.
#[derive(Clone, Copy)]
pub struct Builtin {
    pub name: &'static str,
    pub entry: tab_protocol::entry::Entry,
}

pub fn main(builtins: &'static [Builtin]) -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().collect();
    let outcome = match arguments.get(1) {
        // It exits at once, without waiting for threads that the plugin left running.
        Some(first) if first == helper::FLAG => match helper::run(&arguments[2..], builtins) {
            Ok(status) => std::process::exit(status),
            Err(error) => Err(error.into()),
        },
        _ => cli::run(&arguments, builtins),
    };
    outcome.unwrap_or_else(|error| {
        eprintln!("tabshell: {}", text::plain_lines(&error.to_string()));
        ExitCode::FAILURE
    })
}
