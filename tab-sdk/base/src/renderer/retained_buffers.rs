//! Keeps lent blobs alive. A large blob is not sent: the frame gives its addresses, and the shell
//! copies it straight from this process's memory.

use std::{sync::Once, time::Duration};
use tab_bridge::Blob;
use tab_protocol::{allocator, frame::Frame};

/// A smaller blob is faster to send through the stream.
const MIN_LENT_BYTES: usize = 32 << 10;
/// Above this size, the allocator needs the hints in [`keep_large_buffers`].
const LARGE_BLOB_BYTES: usize = 2 << 20;
/// How long a closed tab's blobs are kept. This is far longer than the shell takes to read a frame.
const RETENTION_AFTER_CLOSE: Duration = Duration::from_secs(10);

/// The blobs of one tab's last frames, which the shell may still be reading.
#[derive(Default)]
pub(super) struct RetainedBuffers {
    last: Option<Blob>,
    before_last: Option<Blob>,
}

impl RetainedBuffers {
    /// Frees the blobs that the shell has finished reading. Call this at each `draw` with its
    /// `is_ahead`, which means that the shell may still be reading the last blob.
    pub fn release_read_blobs(&mut self, is_ahead: bool) {
        let last = self.last.take();
        self.before_last = if is_ahead { last } else { None };
    }

    /// Keeps the blob and puts its addresses in `frame`. A blob that is too small to lend is
    /// returned, and the caller must send it.
    pub fn lend(&mut self, frame: &mut Frame, blob: Blob) -> Option<Blob> {
        let pieces = blob.pieces();
        let length: usize = pieces.iter().map(|piece| piece.len()).sum();
        if length < MIN_LENT_BYTES {
            return Some(blob);
        }
        if length > LARGE_BLOB_BYTES {
            keep_large_buffers();
        }
        let address_and_length =
            |piece: &&[u8]| [piece.as_ptr().expose_provenance() as u64, piece.len() as u64];
        frame.lent = pieces.iter().map(address_and_length).collect();
        self.last = Some(blob);
        None
    }
}

/// With two large blobs alive, glibc would repeatedly return their memory to the system and fault
/// it in again. It stops doing so for blocks up to twice the size of the largest that has been
/// freed.
fn keep_large_buffers() {
    static DONE: Once = Once::new();
    DONE.call_once(|| {
        allocator::keep_freed_blocks(31 << 20);
        allocator::prefer_huge_pages(30 << 20);
    });
}

impl Drop for RetainedBuffers {
    /// Frees the blobs after a delay, because no further `draw` will say when the shell has read
    /// them.
    fn drop(&mut self) {
        let blobs = [self.last.take(), self.before_last.take()];
        if blobs.iter().any(Option::is_some) {
            let _ = std::thread::Builder::new().spawn(move || {
                std::thread::sleep(RETENTION_AFTER_CLOSE);
                drop(blobs);
            });
        }
    }
}
