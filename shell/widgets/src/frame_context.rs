use crate::Intent;
use std::{sync::Arc, time::Duration};
use tab_host::{host::Host, snapshot::Snapshot};

/// What the parts of the window share for one frame.
pub struct FrameContext<'a> {
    pub host: &'a Arc<Host>,
    pub snapshot: &'a Snapshot,
    /// Carried out when the frame has been drawn.
    pub intents: Vec<Intent>,
    /// How much longer this frame may wait for plugins.
    pub timeout: Duration,
    pub graphics: Graphics,
}

/// What the app's renderer can do.
#[derive(Clone, Copy, Default)]
pub struct Graphics {
    /// False with software rendering, where a frame may paint much less.
    pub has_graphics_card: bool,
    /// Makes a paint callback that carries out a [`ScreenCopy`]. Without it, nothing is cached.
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
