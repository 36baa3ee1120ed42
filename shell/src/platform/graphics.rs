//! The direct OpenGL calls: detecting software rendering, and copying the screen to a texture.

#![expect(unsafe_code, reason = "OpenGL has no other interface")]

use eframe::{
    egui_glow::{CallbackFn, Painter},
    glow::{self, HasContext as _},
};
use std::sync::{Arc, atomic::Ordering};
use tab_widgets::ScreenCopy;

/// Whether OpenGL runs on a graphics card, and not in software.
pub fn is_graphics_card(gl: &glow::Context) -> bool {
    // SAFETY: eframe lends the context only while it is current, and this call only reads.
    let renderer = unsafe { gl.get_parameter_string(glow::RENDERER) }.to_lowercase();
    let software =
        ["llvmpipe", "softpipe", "swiftshader", "software", "basic render", "gdi generic"];
    !software.iter().any(|name| renderer.contains(name))
}

/// A paint callback that carries out `copy`.
pub fn copy_screen(copy: ScreenCopy) -> egui::PaintCallback {
    let ScreenCopy { rect, texture, size, is_done } = copy;
    let callback = CallbackFn::new(move |info, painter| {
        is_done.store(copy_into_texture(painter, &info, texture, size), Ordering::Release);
    });
    egui::PaintCallback { rect, callback: Arc::new(callback) }
}

/// From a paint callback: copies what has been painted in its rectangle so far into a texture of
/// that `size`. Returns whether the driver could.
fn copy_into_texture(
    painter: &Painter,
    info: &egui::PaintCallbackInfo,
    texture: egui::TextureId,
    size: [usize; 2],
) -> bool {
    let gl = painter.gl();
    let area = info.viewport_in_pixels();
    if [area.width_px, area.height_px] != size.map(|side| side as i32) {
        return false;
    }
    let Some(texture) = painter.texture(texture) else { return false };
    // SAFETY: the context is current in a callback, no pointer is passed, and egui binds its own
    // textures again afterwards.
    unsafe {
        gl.bind_texture(glow::TEXTURE_2D, Some(texture));
        gl.copy_tex_sub_image_2d(
            glow::TEXTURE_2D,
            0,
            0,
            0,
            area.left_px,
            area.from_bottom_px,
            area.width_px,
            area.height_px,
        );
        gl.get_error() == glow::NO_ERROR
    }
}
