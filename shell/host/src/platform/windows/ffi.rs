//! Conversions for the arguments and results of Win32 functions.

use std::{
    io,
    os::windows::io::{FromRawHandle as _, OwnedHandle},
};
use windows_sys::Win32::Foundation::HANDLE;

/// Encodes text as UTF-16 with a terminating NUL.
pub(super) fn wide(text: &str) -> Vec<u16> {
    text.encode_utf16().chain([0]).collect()
}

/// Converts the `BOOL` that a Win32 function has just returned to a `Result`.
pub(super) fn checked(succeeded: i32) -> io::Result<()> {
    if succeeded == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}

/// Takes ownership of the handle that a Win32 function has just returned. Null means that it failed.
///
/// # Safety
/// `handle` must be null, or an open handle that nothing else owns.
pub(super) unsafe fn owned(handle: HANDLE) -> io::Result<OwnedHandle> {
    checked((!handle.is_null()).into())?;
    // SAFETY: the handle is not null, so the caller guarantees that it is open and has no owner.
    Ok(unsafe { OwnedHandle::from_raw_handle(handle) })
}
