//! The data that the app passes to the widgets in each frame of the window.

use crate::Intent;
use std::{sync::Arc, time::Duration};
use tab_host::{host::Host, snapshot::Snapshot};

/// The state that all widgets share during one frame of the window.
pub struct FrameContext<'a> {
    pub host: &'a Arc<Host>,
    pub snapshot: &'a Arc<Snapshot>,
    /// The user's actions so far. The app carries them out after it has drawn the frame.
    pub intents: Vec<Intent>,
    /// How much longer this frame may wait for plugins.
    pub wait_budget: Duration,
    pub graphics: Graphics,
}

/// The capabilities of the app's renderer.
#[derive(Clone, Copy, Default)]
pub struct Graphics {
    /// This is false with software rendering, where a tab's painting budget is much smaller.
    pub has_graphics_card: bool,
    /// Makes a paint callback that carries out a [`ScreenCopy`]. If this is `None`, tabs have no
    /// render cache.
    pub copy_screen: Option<fn(ScreenCopy) -> egui::PaintCallback>,
}

/// A request to copy what has been painted in `rect` into a texture.
pub struct ScreenCopy {
    pub rect: egui::Rect,
    pub texture: egui::TextureId,
    /// The texture's size in pixels.
    pub size: [usize; 2],
    /// The callback sets this if the copy worked.
    pub is_done: Arc<std::sync::atomic::AtomicBool>,
}
