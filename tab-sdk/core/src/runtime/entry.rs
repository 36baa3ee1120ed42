//! Turns the host's C functions into a stream.

#![expect(unsafe_code, reason = "this is the entry point")]

use crate::part::PartSpec;
use std::io;
use tab_protocol::{entry::Host, manifest::Manifest};

#[derive(Clone, Copy)]
struct Stream(&'static Host);

impl io::Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // SAFETY: the host writes at most `len` bytes, and keeps no pointer.
        Ok(unsafe { (self.0.read)(buffer.as_mut_ptr(), buffer.len()) }.max(0) as usize)
    }
}

impl io::Write for Stream {
    fn write(&mut self, buffer: &[u8]) -> io::Result<usize> {
        // SAFETY: the host reads at most `len` bytes, and keeps no pointer.
        Ok(unsafe { (self.0.write)(buffer.as_ptr(), buffer.len()) }.max(0) as usize)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Serves the shell until it says to stop, and returns the exit status.
///
/// # Safety
/// `host` must be valid, as [`Host`] describes, until the process ends.
pub unsafe fn run(host: *const Host, describe: fn() -> (Manifest, Vec<PartSpec>)) -> i32 {
    // SAFETY: the caller vouches for it.
    let stream = Stream(unsafe { &*host });
    crate::panics::record_panic_locations();
    #[cfg(feature = "log")]
    super::logger::install();
    // No panic may unwind into the host. The hook has printed it.
    super::guard(|| super::serve(stream, stream, describe)).map_or(101, |()| 0)
}
