//! Hints to the allocator, which both ends of the protocol need for large frames.

/// An upper bound for the buffers of a frame, unless it shows a video or a very large plot.
pub const TYPICAL_FRAME_BYTES: usize = 4 << 20;

/// Stops glibc from returning freed blocks of up to `bytes` to the system.
///
/// Otherwise the buffers of each large frame are unmapped and then faulted in again, which doubles
/// the cost of a frame. glibc raises its thresholds to the largest block that it has seen freed, so
/// freeing one such block is enough. `mallopt` would also switch that adaptation off.
pub fn keep_freed_blocks(bytes: usize) {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(bytes)));
}

/// Asks Linux for huge pages in the next `bytes` of heap that this thread uses. Call
/// [`keep_freed_blocks`] with a larger size first, so that the allocator keeps that memory.
///
/// The kernel pins each page of a lent blob before the shell copies it. With small pages, that takes
/// as long as the copy. Memory that is never written still costs nothing.
#[cfg(target_os = "linux")]
#[expect(unsafe_code, reason = "the standard library has no `madvise`")]
pub fn prefer_huge_pages(bytes: usize) {
    use std::ffi::{c_int, c_void};
    unsafe extern "C" {
        fn madvise(address: *mut c_void, length: usize, advice: c_int) -> c_int;
    }
    const MADV_HUGEPAGE: c_int = 14;
    const MAX_PAGE_BYTES: usize = 64 << 10;

    let mut block = Vec::<u8>::with_capacity(bytes);
    let start = block.as_mut_ptr();
    let padding = start.align_offset(MAX_PAGE_BYTES);
    let length = bytes.saturating_sub(padding);
    // SAFETY: this advice changes neither the contents of any memory nor its protection. If the
    // kernel refuses it, the pages stay small.
    unsafe { madvise(start.wrapping_add(padding).cast(), length, MADV_HUGEPAGE) };
}

/// Does nothing, since blobs are lent only on Linux.
#[cfg(not(target_os = "linux"))]
pub fn prefer_huge_pages(_bytes: usize) {}
