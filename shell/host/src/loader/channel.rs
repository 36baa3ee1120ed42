//! The byte stream between a plugin and the host, exposed to the plugin as C functions.

use crate::platform;
use std::{
    ffi::{CStr, c_char},
    fs::File,
    io::{self, Read as _, Write as _},
    sync::OnceLock,
};
use tab_protocol::entry::Host;

/// The helper's end of its connection to the host.
pub(super) struct Channel {
    pub input: File,
    pub output: File,
}

/// This is global because the C functions take no context pointer.
static CHANNEL: OnceLock<Channel> = OnceLock::new();

/// The argument of a plugin's entry point. Its functions fail until [`open`] has been called.
pub(super) static HOST: Host = Host { size: size_of::<Host>(), read, write, font };

/// Takes over the channel that the host passed to this process.
pub(super) fn open() -> io::Result<&'static Channel> {
    let (input, output) = platform::take_channel()?;
    Ok(CHANNEL.get_or_init(|| Channel { input, output }))
}

/// Runs a read or a write, again if it is interrupted. Returns the byte count, or -1 on an error.
fn transfer(mut attempt: impl FnMut(&Channel) -> io::Result<usize>) -> isize {
    let Some(channel) = CHANNEL.get() else { return -1 };
    loop {
        match attempt(channel) {
            Ok(count) => return count as isize,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(_) => return -1,
        }
    }
}

unsafe extern "C" fn read(buffer: *mut u8, length: usize) -> isize {
    // SAFETY: the protocol requires the plugin to pass `length` writable bytes.
    let buffer = unsafe { std::slice::from_raw_parts_mut(buffer, length) };
    transfer(|channel| (&channel.input).read(buffer))
}

unsafe extern "C" fn write(buffer: *const u8, length: usize) -> isize {
    // SAFETY: the protocol requires the plugin to pass `length` readable bytes.
    let buffer = unsafe { std::slice::from_raw_parts(buffer, length) };
    transfer(|channel| (&channel.output).write(buffer))
}

/// The fonts are part of the executable, so all helpers share their pages, and need no file access.
unsafe extern "C" fn font(name: *const c_char, length: usize) -> *const u8 {
    // SAFETY: the protocol requires the plugin to pass a string that ends in a zero.
    let name = unsafe { CStr::from_ptr(name) };
    tab_fonts::find(name, length).map_or(std::ptr::null(), <[u8]>::as_ptr)
}
