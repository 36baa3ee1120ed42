//! A tab's textures, brought up to date no faster than the window can take.

use egui::{ColorImage, Context, TextureHandle, TextureId, TextureOptions};
use std::{
    collections::{HashMap, VecDeque},
    sync::Arc,
};
use tab_protocol::frame::TextureUpdate;

/// Pixels to upload in one frame of the window. A larger update has a frame to itself.
const PIXELS_A_FRAME: usize = 16 << 20;
/// What an update costs beyond its pixels.
const UPDATE_PIXELS: usize = 8192;
/// Making mipmaps costs this many times an upload of the whole texture, even after a patch.
const MIPMAP_FACTOR: usize = 4;

/// Dropping it frees them.
#[derive(Default)]
pub struct Textures {
    handles: HashMap<u64, TextureHandle>,
    waiting: VecDeque<(TextureUpdate, (Arc<ColorImage>, TextureOptions))>,
    /// The frame on screen may still use these.
    to_free: Vec<u64>,
}

impl Textures {
    pub fn id(&self, texture: u64) -> Option<TextureId> {
        Some(self.handles.get(&texture)?.id())
    }

    /// The validator has seen to it that every patch lies within a texture that exists.
    pub fn enqueue(
        &mut self,
        updates: Vec<TextureUpdate>,
        images: Vec<(Arc<ColorImage>, TextureOptions)>,
        free: Vec<u64>,
    ) {
        for id in std::mem::replace(&mut self.to_free, free) {
            self.handles.remove(&id);
        }
        self.waiting.extend(updates.into_iter().zip(images));
    }

    /// Applies one frame's worth of updates, and returns whether that was all.
    pub fn upload(&mut self, context: &Context) -> bool {
        let mut spent = 0;
        while spent < PIXELS_A_FRAME
            && let Some((update, (image, mut options))) = self.waiting.pop_front()
        {
            let known = self.handles.get_mut(&update.id);
            let [width, height] = known
                .as_ref()
                .filter(|_| update.at.is_some())
                .map_or(image.size, |texture| texture.size());
            // Mipmaps for a texture this large would take the window seconds.
            options.mipmap_mode.take_if(|_| width * height > PIXELS_A_FRAME);
            let mipmaps =
                if options.mipmap_mode.is_some() { MIPMAP_FACTOR * width * height } else { 0 };
            spent += UPDATE_PIXELS + image.pixels.len() + mipmaps;
            match (known, update.at) {
                (Some(texture), Some(at)) => texture.set_partial(at, image, options),
                (Some(texture), None) => texture.set(image, options),
                (None, _) => drop(
                    self.handles.insert(update.id, context.load_texture("plugin", image, options)),
                ),
            }
        }
        self.waiting.is_empty()
    }
}
