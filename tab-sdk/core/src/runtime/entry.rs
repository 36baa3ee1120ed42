//! The runtime's entry point. It wraps the helper's C functions in a byte stream.

#![expect(unsafe_code, reason = "this is the entry point")]

use super::server::serve;
use crate::{
    inbox,
    panics::{catch_panic, record_panic_locations},
    part::PartSpec,
};
use std::{io, mem::offset_of, time::Duration};
use tab_protocol::{
    entry::{Host, Watch},
    manifest::Manifest,
};

/// The status with which a Rust program exits after a panic.
const PANIC_EXIT_STATUS: i32 = 101;

#[derive(Clone, Copy)]
struct Stream {
    read: unsafe extern "C" fn(*mut u8, usize) -> isize,
    write: unsafe extern "C" fn(*const u8, usize) -> isize,
}

impl io::Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // SAFETY: the host writes at most `len` bytes, and keeps no pointer.
        Ok(unsafe { (self.read)(buffer.as_mut_ptr(), buffer.len()) }.max(0) as usize)
    }
}

impl io::Write for Stream {
    fn write(&mut self, buffer: &[u8]) -> io::Result<usize> {
        // SAFETY: the host reads at most `len` bytes, and keeps no pointer.
        Ok(unsafe { (self.write)(buffer.as_ptr(), buffer.len()) }.max(0) as usize)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl inbox::Watch for &Watch {
    fn wait_readable(&self, timeout: Duration) -> bool {
        (self.wait_readable)(timeout.as_millis().try_into().unwrap_or(u32::MAX))
    }

    fn set_armed(&self, is_armed: bool) {
        (self.set_armed)(is_armed);
    }

    fn wait_armed(&self) -> bool {
        (self.wait_armed)()
    }
}

/// Serves the shell until it says to stop, and returns the exit status.
///
/// # Safety
/// `host` must be valid, as [`Host`] describes, until the process ends.
pub unsafe fn run(host: *const Host, describe: fn() -> (Manifest, Vec<PartSpec>)) -> i32 {
    // SAFETY: the caller guarantees that `host` stays valid until the process exits. An older
    // shell's struct is shorter, so this makes no reference to all of it.
    let stream = unsafe { Stream { read: (*host).read, write: (*host).write } };
    // SAFETY: as above, and `size` says whether the field is there.
    let watch =
        unsafe { if (*host).size > offset_of!(Host, watch) { (*host).watch } else { None } };
    let watch = watch.map(|watch| Box::new(watch) as Box<dyn inbox::Watch>);
    // SAFETY: the caller guarantees that `host` is valid.
    unsafe { super::shell_fonts::connect(host) };
    record_panic_locations();
    #[cfg(feature = "log")]
    super::logger::install();
    // A panic must not unwind into the helper. The panic hook has already printed it.
    match catch_panic(|| serve(stream, stream, watch, describe)) {
        Ok(()) => 0,
        Err(_) => PANIC_EXIT_STATUS,
    }
}
