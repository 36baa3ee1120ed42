//! The implementation for Linux and macOS.

mod channel;
mod executable;
mod files;
mod helper;
mod library;
mod open;
mod processes;
mod signals;
mod terminal;

pub use channel::*;
pub use executable::Executable;
pub use files::*;
pub use helper::*;
pub use library::*;
pub use open::*;
pub use processes::*;
pub(super) use signals::install_termination_handler;
pub use signals::with_termination_hooks;
pub use std::os::unix::fs::symlink;
pub use terminal::*;
