//! The byte stream between a plugin and the host, exposed to the plugin as C functions.

use crate::platform::{self, ReadWatch};
use std::{
    ffi::{CStr, c_char},
    fs::File,
    io::{self, Read as _, Write as _},
    sync::{LazyLock, OnceLock},
    time::Duration,
};
use tab_protocol::entry::{Host, Watch};

/// The helper's end of its connection to the host.
pub(super) struct Channel {
    pub input: File,
    pub output: File,
}

/// This is global because the C functions take no context pointer.
static CHANNEL: OnceLock<Channel> = OnceLock::new();

static READ_WATCH: LazyLock<Option<ReadWatch>> =
    LazyLock::new(|| ReadWatch::new(&CHANNEL.get()?.input));

/// The argument of a plugin's entry point. Call [`open`] before using it.
pub(super) static HOST: LazyLock<Host> = LazyLock::new(|| {
    let watch = READ_WATCH.as_ref().and(Some(&Watch { wait_readable, set_armed, wait_armed }));
    Host { size: size_of::<Host>(), read, write, font, watch }
});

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

extern "C" fn wait_readable(timeout_ms: u32) -> bool {
    let timeout = Duration::from_millis(timeout_ms.into());
    READ_WATCH.as_ref().is_some_and(|watch| watch.wait_readable(timeout))
}

extern "C" fn set_armed(is_armed: bool) {
    if let Some(watch) = &*READ_WATCH {
        watch.set_armed(is_armed);
    }
}

extern "C" fn wait_armed() -> bool {
    READ_WATCH.as_ref().is_some_and(ReadWatch::wait_armed)
}
