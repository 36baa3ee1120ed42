//! A picture's state, and painting it.

use tab_sdk::egui::{Color32, Rect, Ui, Vec2, epaint::RectShape, load::SizedTexture, pos2};
use tab_sdk::theme::Colors;

/// The state of a picture in this frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Picture {
    /// The file is being decoded.
    Loading,
    /// The file is absent, damaged or too large, or has not been downloaded yet.
    Missing,
    /// The texture, whose size is in pixels.
    Ready(SizedTexture),
}

impl Picture {
    /// Fills `rect` with the middle of the picture, or with a plain tile if it is not ready.
    pub fn paint(self, ui: &Ui, rect: Rect, corner_radius: u8) {
        let Self::Ready(texture) = self else {
            let fill = Colors::of(ui).control_hover.gamma_multiply(0.6);
            ui.painter().rect_filled(rect, corner_radius, fill);
            return;
        };
        let excess = texture.size / rect.size();
        let crop = Rect::from_center_size(pos2(0.5, 0.5), Vec2::splat(excess.min_elem()) / excess);
        let shape = RectShape::filled(rect, corner_radius, Color32::WHITE);
        ui.painter().add(shape.with_texture(texture.id, crop));
    }
}
