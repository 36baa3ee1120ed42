//! A whole desktop app whose tabs are plugins, under a name of your own.
//!
//! ```no_run
//! fn main() -> std::process::ExitCode {
//!     tabshell::Shell::new("acme", "Acme Studio", "1.0.0").run()
//! }
//! ```
//!
//! That program has the window and the command line, with its own folders. Turn off this crate's
//! default feature, which only Tabshell's own executable needs. `docs/hosting.md` is the guide.

mod builder;
mod cli;
mod config;
mod platform;
#[doc(hidden)]
pub mod window;

pub use builder::Shell;
pub use config::BuiltinPlugin;
pub use tab_host::{Caller, Policy, Service};

#[cfg(doctest)]
#[doc = include_str!("../../docs/hosting.md")]
struct Manual;
