//! Decodes a picture that may be damaged or enormous.

use image::{DynamicImage, ImageReader, Limits};
use std::io::{BufRead, Seek};
use std::panic::{AssertUnwindSafe, catch_unwind};

const MAX_SIDE: u32 = 8192;

/// Decodes a picture, and shrinks it to fit into `max_size` pixels.
pub fn decode(source: impl BufRead + Seek, max_size: [u32; 2]) -> Option<DynamicImage> {
    // The format is guessed from the content, because cached files often lack an extension.
    let mut reader = ImageReader::new(source).with_guessed_format().ok()?;
    let mut limits = Limits::default();
    limits.max_image_width = Some(MAX_SIDE);
    limits.max_image_height = Some(MAX_SIDE);
    reader.limits(limits);
    let image = catch_unwind(AssertUnwindSafe(|| reader.decode())).ok()?.ok()?;
    if image.width() == 0 || image.height() == 0 {
        return None;
    }
    let [width, height] = max_size.map(|side| side.max(1));
    let is_too_large = image.width() > width || image.height() > height;
    Some(if is_too_large { image.thumbnail(width, height) } else { image })
}
