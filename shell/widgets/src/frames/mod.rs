//! Asks a plugin's tab for frames, and decodes them into egui's meshes and images.
//!
//! [`FrameChannel`] is the exchange with the helper, `decoder` checks each frame, and `budget`
//! limits what a frame may cost to paint.

mod budget;
mod channel;
mod decoder;

pub use budget::PaintTarget;
pub use channel::FrameChannel;
pub use decoder::DecodedFrame;

use std::sync::Arc;
use tab_compose::Export;
use tab_host::{composition::TabInstance, host::Host};

/// An open tab, and the channel that its frames come through. Dropping it closes the tab.
pub struct LiveTab {
    pub frames: Arc<FrameChannel>,
    pub instance: TabInstance,
}

impl LiveTab {
    /// Creates the tab, which may take as long as its constructor. `copy` counts from 1.
    pub fn open(host: &Host, export: &Export, copy: u32) -> tab_sdk::Result<Self> {
        let mut instance = host.open_tab(export, copy)?;
        Ok(Self { frames: FrameChannel::attach(&mut instance, host.waker().clone()), instance })
    }
}
