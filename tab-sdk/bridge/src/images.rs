//! Converts clipboard images and screenshots.

use base64::{Engine as _, engine::general_purpose::STANDARD as BASE64};
use egui::ColorImage;
use tab_protocol::frame::{Image, MAX_IMAGE_PIXELS};

/// Encodes an image. Returns `None` if it is too large.
pub fn image_to_wire(image: &ColorImage) -> Option<Image> {
    let size = [image.width(), image.height()];
    if size[0] * size[1] > MAX_IMAGE_PIXELS {
        return None;
    }
    Some(Image { size, pixels: BASE64.encode(image.as_raw()) })
}

/// Decodes an image. Returns `None` if it is empty or too large, or its size does not match its
/// pixels.
pub fn image_from_wire(image: &Image) -> Option<ColorImage> {
    let count = image.size[0].checked_mul(image.size[1])?;
    if !(1..=MAX_IMAGE_PIXELS).contains(&count) {
        return None;
    }
    let bytes = BASE64.decode(&image.pixels).ok().filter(|bytes| bytes.len() == 4 * count)?;
    Some(ColorImage::from_rgba_premultiplied(image.size, &bytes))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_image_round_trips_unless_its_size_is_wrong() {
        let picture = ColorImage::filled([3, 2], egui::Color32::from_black_alpha(7));
        let wire = image_to_wire(&picture).unwrap();
        assert!(image_from_wire(&wire) == Some(picture));
        for size in [[2, 2], [0, 2], [usize::MAX, 2]] {
            assert!(image_from_wire(&Image { size, ..wire.clone() }).is_none());
        }
    }
}
