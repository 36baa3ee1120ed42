//! Frames whose contents stay here, for the shell to copy straight out of this process.

use std::{sync::Once, time::Duration};
use tab_bridge::Blob;
use tab_protocol::frame::Frame;

/// A smaller blob goes more quickly through the channel.
const WORTH_LENDING: usize = 32 << 10;
const HEAVY: usize = 2 << 20;
/// Far longer than the shell takes to read a frame.
const AFTERLIFE: Duration = Duration::from_secs(10);

/// The blobs of one tab's last frames, which the shell may still be reading.
#[derive(Default)]
pub(super) struct RetainedBuffers {
    last: Option<Blob>,
    before_last: Option<Blob>,
}

impl RetainedBuffers {
    /// Call it at each `draw`, which says how far the shell has read.
    pub fn settle(&mut self, is_ahead: bool) {
        self.before_last = self.last.take().filter(|_| is_ahead);
    }

    /// Returns the blob if it is to be sent after all.
    pub fn lend(&mut self, frame: &mut Frame, blob: Blob) -> Option<Blob> {
        let pieces = blob.pieces();
        let length: usize = pieces.iter().map(|piece| piece.len()).sum();
        if length < WORTH_LENDING {
            return Some(blob);
        }
        if length > HEAVY {
            keep_large_buffers();
        }
        let place =
            |piece: &&[u8]| [piece.as_ptr().expose_provenance(), piece.len()].map(|it| it as u64);
        frame.lent = pieces.iter().map(place).collect();
        self.last = Some(blob);
        None
    }
}

/// With two heavy frames alive, glibc would give their memory back and fault it in again by turns.
/// It stops that for blocks up to twice the size of the largest that it has seen freed.
fn keep_large_buffers() {
    static DONE: Once = Once::new();
    DONE.call_once(|| tab_protocol::allocator::keep_freed_blocks(31 << 20));
}

impl Drop for RetainedBuffers {
    /// No further `draw` will tell when the shell has finished.
    fn drop(&mut self) {
        let blobs = [self.last.take(), self.before_last.take()];
        if blobs.iter().any(Option::is_some) {
            let _ = std::thread::Builder::new().spawn(move || {
                std::thread::sleep(AFTERLIFE);
                drop(blobs);
            });
        }
    }
}
