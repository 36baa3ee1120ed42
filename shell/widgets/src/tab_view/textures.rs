//! Uploads a tab's textures, and spreads large uploads over several frames of the window.

use egui::{ColorImage, Context, TextureHandle, TextureId, TextureOptions};
use std::{
    collections::{HashMap, VecDeque},
    sync::Arc,
};
use tab_protocol::frame::TextureUpdate;

/// The number of pixels to upload in one frame of the window. A larger update gets a frame to
/// itself.
const PIXELS_PER_FRAME: usize = 16 << 20;
/// The fixed cost of an update, in pixels.
const UPDATE_OVERHEAD: usize = 8192;
/// Making mipmaps costs this many times an upload of the whole texture, even after a patch.
const MIPMAP_FACTOR: usize = 4;

/// One tab's textures, by the plugin's ids. Dropping this frees them.
#[derive(Default)]
pub struct Textures {
    handles: HashMap<u64, TextureHandle>,
    pending: VecDeque<(TextureUpdate, (Arc<ColorImage>, TextureOptions))>,
    /// The textures to free when the next frame arrives. The frame on screen may still use them.
    to_free: Vec<u64>,
}

impl Textures {
    pub fn id(&self, texture: u64) -> Option<TextureId> {
        Some(self.handles.get(&texture)?.id())
    }

    /// Queues a frame's updates. The validator has checked that each patch lies within an existing
    /// texture.
    pub fn enqueue(
        &mut self,
        updates: Vec<TextureUpdate>,
        images: Vec<(Arc<ColorImage>, TextureOptions)>,
        free: Vec<u64>,
    ) {
        for id in std::mem::replace(&mut self.to_free, free) {
            self.handles.remove(&id);
        }
        self.pending.extend(updates.into_iter().zip(images));
    }

    /// Applies as many updates as fit in one frame of the window. Returns whether none are left.
    pub fn upload(&mut self, context: &Context) -> bool {
        let mut spent = 0;
        while spent < PIXELS_PER_FRAME
            && let Some((update, (image, mut options))) = self.pending.pop_front()
        {
            let existing = self.handles.get_mut(&update.id);
            let [width, height] = match &existing {
                Some(texture) if update.at.is_some() => texture.size(),
                _ => image.size,
            };
            // Mipmaps for a texture this large would take the window seconds.
            if width * height > PIXELS_PER_FRAME {
                options.mipmap_mode = None;
            }
            let mipmaps =
                if options.mipmap_mode.is_some() { MIPMAP_FACTOR * width * height } else { 0 };
            spent += UPDATE_OVERHEAD + image.pixels.len() + mipmaps;
            match (existing, update.at) {
                (Some(texture), Some(at)) => texture.set_partial(at, image, options),
                (Some(texture), None) => texture.set(image, options),
                (None, _) => {
                    self.handles.insert(update.id, context.load_texture("plugin", image, options));
                }
            }
        }
        self.pending.is_empty()
    }
}
