//! Reads a helper's memory directly, which saves copying frames through the channel. Linux only.

use std::io;

/// Whether this process may read the helper's memory now. The helper can block that at any time.
pub fn can_read_process_memory(pid: u32) -> bool {
    // Address 0 is never mapped. The kernel reports that only after its permission check has passed.
    read_process_memory(pid, 0, &mut [0])
        .is_err_and(|error| error.kind() == io::ErrorKind::InvalidData)
}

/// Fills `buffer` from `address` in the helper's memory. The error has the kind `InvalidData` if
/// any of that range is not mapped.
#[cfg(target_os = "linux")]
pub fn read_process_memory(pid: u32, address: u64, buffer: &mut [u8]) -> io::Result<()> {
    let local = libc::iovec { iov_base: buffer.as_mut_ptr().cast(), iov_len: buffer.len() };
    let remote =
        libc::iovec { iov_base: std::ptr::without_provenance_mut(address as usize), ..local };
    #[expect(unsafe_code, reason = "this system call has no safe interface")]
    // SAFETY: it writes only to `buffer`, and the kernel checks the other process's address.
    let count = unsafe { libc::process_vm_readv(pid.cast_signed(), &local, 1, &remote, 1, 0) };
    if count == buffer.len() as isize {
        return Ok(());
    }
    let error = io::Error::last_os_error();
    if count < 0 && error.raw_os_error() != Some(libc::EFAULT) {
        return Err(error);
    }
    Err(io::Error::new(io::ErrorKind::InvalidData, "it lends memory that it does not have"))
}

/// Always fails with the kind `Unsupported`.
#[cfg(not(target_os = "linux"))]
pub fn read_process_memory(_: u32, _: u64, _: &mut [u8]) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
