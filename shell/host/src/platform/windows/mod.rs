#![expect(unsafe_code, reason = "Windows has no other interface")]

mod channel;
mod files;
mod helper;
mod library;
mod processes;
mod session;
mod terminal;

pub use channel::*;
pub use files::*;
pub use helper::*;
pub use library::*;
pub use processes::*;
pub use session::*;
pub use terminal::*;

use std::{
    io,
    os::windows::io::{FromRawHandle as _, OwnedHandle},
};
use windows_sys::Win32::Foundation::HANDLE;

/// Text as Windows takes it.
fn wide(text: &str) -> Vec<u16> {
    text.encode_utf16().chain([0]).collect()
}

fn checked(succeeded: i32) -> io::Result<()> {
    if succeeded == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}

/// # Safety
/// `handle` is null, or has just been opened.
unsafe fn owned(handle: HANDLE) -> io::Result<OwnedHandle> {
    checked((!handle.is_null()).into())?;
    // SAFETY: the caller's promise.
    Ok(unsafe { OwnedHandle::from_raw_handle(handle) })
}
