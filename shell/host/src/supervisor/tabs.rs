//! Routes a helper's frames to the code that shows its open tabs.
//!
//! The host does not decode frames, since that takes egui's types. It hands each frame to the
//! [`FrameReceiver`] of its tab.

use crate::{ids::InstanceId, platform};
use parking_lot::Mutex;
use std::{
    collections::HashMap,
    io::{self, Read, Take},
    sync::{Arc, Weak},
    time::Duration,
};
use tab_protocol::{frame::Frame, lent::LentBlobReader, message::Fault};

/// The shell's end of one open tab. The helper's reader thread calls it.
pub trait FrameReceiver: Send + Sync {
    /// Checks and decodes a frame. An error of the kind `InvalidData` is a protocol error.
    fn receive(&self, frame: Frame, blob: &mut Take<&mut dyn Read>) -> io::Result<()>;

    /// The tab wants to be drawn again after this delay.
    fn repaint_after(&self, milliseconds: u64);

    /// The tab has failed, and draws no more frames.
    fn fail(&self, fault: Fault);

    /// Why the tab has failed, if it has.
    fn fault(&self) -> Option<Fault>;

    /// How long the tab took to draw its last frame.
    fn frame_time(&self) -> Option<Duration>;
}

/// One helper's open tabs.
#[derive(Default)]
pub(super) struct OpenTabs(Mutex<HashMap<InstanceId, Weak<dyn FrameReceiver>>>);

impl OpenTabs {
    /// Registers a tab, and forgets those that have been closed.
    pub fn insert(&self, instance: InstanceId, receiver: Weak<dyn FrameReceiver>) {
        let mut tabs = self.0.lock();
        tabs.retain(|_, tab| tab.strong_count() > 0);
        tabs.insert(instance, receiver);
    }

    pub fn get(&self, instance: InstanceId) -> Option<Arc<dyn FrameReceiver>> {
        self.0.lock().get(&instance)?.upgrade()
    }

    pub fn all(&self) -> Vec<Arc<dyn FrameReceiver>> {
        self.0.lock().values().filter_map(Weak::upgrade).collect()
    }
}

/// Hands `frame` to `tab`. Its blob either follows in the channel, or stays in the memory of the
/// process `pid` and is read from there.
pub(super) fn deliver(
    tab: &dyn FrameReceiver,
    pid: u32,
    mut frame: Frame,
    channel: &mut Take<impl Read>,
) -> io::Result<()> {
    let pieces = std::mem::take(&mut frame.lent);
    if pieces.is_empty() {
        let length = channel.limit();
        return tab.receive(frame, &mut Read::take(channel, length));
    }
    let copy = |address, buffer: &mut [u8]| read_memory(pid, address, buffer);
    let mut memory = LentBlobReader::open(pieces, copy).map_err(protocol_error)?;
    let length = memory.limit();
    tab.receive(frame, &mut Read::take(&mut memory, length))
}

/// If the plugin has blocked reads of its memory, that is a protocol error. If it has exited, it
/// is not.
fn read_memory(pid: u32, address: u64, buffer: &mut [u8]) -> io::Result<()> {
    platform::read_process_memory(pid, address, buffer).map_err(|error| match error.kind() {
        io::ErrorKind::PermissionDenied | io::ErrorKind::Unsupported => {
            protocol_error(format!("what it lends cannot be read: {error}"))
        }
        _ => error,
    })
}

fn protocol_error(message: String) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, message)
}
