//! Keeps a heavy picture that has stopped changing as a texture, so that the window's other frames
//! do not paint its meshes again.

use crate::{Graphics, ScreenCopy};
use egui::{Color32, ColorImage, Painter, Rect, TextureHandle, TextureOptions, Ui, pos2};
use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering},
};

/// A lighter picture is painted as quickly as a texture of its size.
const HEAVY_COST: f32 = 8e6;
/// Frames of the window without a change, before the picture is taken.
const STILL_FRAMES: u32 = 3;

#[derive(Default)]
pub struct RenderCache {
    /// Where it was painted, at what scale, and on which background.
    conditions: Option<(Rect, f32, bool)>,
    frames: u32,
    /// The flag is set once the screen has been copied into it.
    copy: Option<(TextureHandle, Arc<AtomicBool>)>,
}

impl RenderCache {
    /// Paints the picture with `paint`, or else its copy.
    pub fn show(
        &mut self,
        ui: &Ui,
        painter: &Painter,
        graphics: Graphics,
        cost: f32,
        paint: impl FnOnce(),
    ) {
        let (rect, scale) =
            (painter.clip_rect().intersect(ui.viewport_rect()), ui.pixels_per_point());
        let conditions = Some((rect, scale, ui.visuals().dark_mode));
        if self.conditions != conditions {
            *self = Self { conditions, ..Self::default() };
        }
        let [left, top, right, bottom] =
            [rect.min.x, rect.min.y, rect.max.x, rect.max.y].map(|edge| (edge * scale).round());
        let rect = Rect::from_min_max(pos2(left, top), pos2(right, bottom)) / scale;
        if let Some((texture, is_taken)) = &self.copy
            && is_taken.load(Ordering::Acquire)
        {
            // OpenGL's rows go upwards.
            let flipped = Rect::from_min_max(pos2(0.0, 1.0), pos2(1.0, 0.0));
            painter.image(texture.id(), rect, flipped, Color32::WHITE);
            return;
        }
        paint();
        self.frames = self.frames.saturating_add(1);
        let size = [right - left, bottom - top].map(|side| side as usize);
        let fits =
            size.iter().all(|side| (1..=ui.input(|input| input.max_texture_side)).contains(side));
        if self.frames == STILL_FRAMES
            && cost >= HEAVY_COST
            && fits
            && let Some(copy_screen) = graphics.copy_screen
        {
            let texture = ui.load_texture(
                "still tab",
                ColorImage::filled(size, Color32::BLACK),
                TextureOptions::NEAREST,
            );
            let (id, is_taken) = (texture.id(), Arc::<AtomicBool>::default());
            self.copy = Some((texture, is_taken.clone()));
            painter.add(copy_screen(ScreenCopy { rect, texture: id, size, is_done: is_taken }));
        }
    }
}
