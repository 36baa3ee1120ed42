//! Caches an expensive frame that has stopped changing as a texture, so that the window does not
//! paint its meshes again in each of its own frames.

use crate::{Graphics, ScreenCopy};
use egui::{Color32, ColorImage, Painter, Rect, TextureHandle, TextureOptions, Ui, pos2};
use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering},
};

/// A cheaper frame is painted as quickly as a texture of its size.
const MIN_CACHED_COST: f32 = 8e6;
/// The number of window frames without a change after which the copy is made.
const UNCHANGED_FRAMES: u32 = 3;

/// The cached pixels of one frame of a tab.
#[derive(Default)]
pub struct RenderCache {
    /// The rectangle, scale and dark mode that the cache is valid for.
    key: Option<(Rect, f32, bool)>,
    unchanged_frames: u32,
    /// The texture, and a flag that is set once the screen has been copied into it.
    copy: Option<(TextureHandle, Arc<AtomicBool>)>,
}

impl RenderCache {
    /// Paints the cached texture if there is one, and otherwise calls `paint`.
    pub fn show(
        &mut self,
        ui: &Ui,
        painter: &Painter,
        graphics: Graphics,
        cost: f32,
        paint: impl FnOnce(),
    ) {
        let rect = painter.clip_rect().intersect(ui.viewport_rect());
        let scale = ui.pixels_per_point();
        let key = Some((rect, scale, ui.visuals().dark_mode));
        if self.key != key {
            *self = Self { key, ..Self::default() };
        }
        let pixels = Rect::from_min_max((rect.min * scale).round(), (rect.max * scale).round());
        let rect = pixels / scale;
        if let Some((texture, is_copied)) = &self.copy
            && is_copied.load(Ordering::Acquire)
        {
            // OpenGL's rows go upwards.
            let flipped = Rect::from_min_max(pos2(0.0, 1.0), pos2(1.0, 0.0));
            painter.image(texture.id(), rect, flipped, Color32::WHITE);
            return;
        }
        paint();
        self.unchanged_frames = self.unchanged_frames.saturating_add(1);
        let size = [pixels.width() as usize, pixels.height() as usize];
        let fits =
            size.iter().all(|side| (1..=ui.input(|input| input.max_texture_side)).contains(side));
        if self.unchanged_frames == UNCHANGED_FRAMES
            && cost >= MIN_CACHED_COST
            && fits
            && let Some(copy_screen) = graphics.copy_screen
        {
            let texture = ui.load_texture(
                "still tab",
                ColorImage::filled(size, Color32::BLACK),
                TextureOptions::NEAREST,
            );
            let id = texture.id();
            let is_copied = Arc::<AtomicBool>::default();
            self.copy = Some((texture, is_copied.clone()));
            painter.add(copy_screen(ScreenCopy { rect, texture: id, size, is_done: is_copied }));
        }
    }
}
