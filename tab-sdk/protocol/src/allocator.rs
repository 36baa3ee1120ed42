//! A hint to the allocator, which both ends of the protocol need for large frames.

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
