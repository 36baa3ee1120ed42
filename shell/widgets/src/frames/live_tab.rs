//! A running instance of a plugin's tab.

use super::channel::FrameChannel;
use std::sync::Arc;
use tab_compose::Export;
use tab_host::{composition::TabInstance, host::Host};

/// An open tab, and the channel that its frames come through. Dropping it closes the tab.
pub struct LiveTab {
    pub frames: Arc<FrameChannel>,
    pub instance: TabInstance,
}

impl LiveTab {
    /// Creates the tab, and blocks while its constructor runs. `copy` counts from 1.
    pub fn open(host: &Host, export: &Export, copy: u32) -> tab_sdk::Result<Self> {
        let mut instance = host.open_tab(export, copy)?;
        let frames = FrameChannel::attach(&mut instance, host.waker().clone());
        Ok(Self { frames, instance })
    }
}
