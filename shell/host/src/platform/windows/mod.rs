//! The implementation for Windows.

#![expect(unsafe_code, reason = "Windows has no other interface")]

mod channel;
mod ffi;
mod files;
mod helper;
mod library;
mod open;
mod processes;
mod session;
mod terminal;

pub use channel::*;
pub use files::*;
pub use helper::*;
pub use library::*;
pub use open::*;
pub use processes::*;
pub use session::*;
pub use terminal::*;
