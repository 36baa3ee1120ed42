//! Copying straight from a helper's memory, where the system lets a parent do that.

use std::io;

/// It may change, as the helper can forbid it.
pub fn can_borrow_from(pid: u32) -> bool {
    // Nothing is at that address, which is only found out if reading is allowed.
    borrow_from(pid, 0, &mut [0]).is_err_and(|error| error.kind() == io::ErrorKind::InvalidData)
}

/// Fills `buffer`. An error of the kind `InvalidData` means that the helper has no such memory.
#[cfg(target_os = "linux")]
pub fn borrow_from(pid: u32, address: u64, buffer: &mut [u8]) -> io::Result<()> {
    let to = libc::iovec { iov_base: buffer.as_mut_ptr().cast(), iov_len: buffer.len() };
    let from = libc::iovec { iov_base: std::ptr::without_provenance_mut(address as usize), ..to };
    #[expect(unsafe_code, reason = "this system call has no safe interface")]
    // SAFETY: it writes only to `buffer`, and the kernel checks the other process's address.
    let count = unsafe { libc::process_vm_readv(pid.cast_signed(), &to, 1, &from, 1, 0) };
    match io::Error::last_os_error() {
        _ if count == buffer.len() as isize => Ok(()),
        error if count < 0 && error.raw_os_error() != Some(libc::EFAULT) => Err(error),
        _ => {
            Err(io::Error::new(io::ErrorKind::InvalidData, "it lends memory that it does not have"))
        }
    }
}

#[cfg(not(target_os = "linux"))]
pub fn borrow_from(_: u32, _: u64, _: &mut [u8]) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
