//! Loads the images in a card's rows. They are decoded in the background, and cached only while
//! they are shown.

use std::{
    collections::HashMap,
    path::{Path, PathBuf},
};
use tab_sdk::{prelude::*, services::Pictures};

/// The size of a thumbnail, in points.
pub const SIZE: egui::Vec2 = egui::vec2(24.0, 36.0);
const PIXELS_PER_POINT: f32 = 2.0;

#[derive(Default)]
struct Thumbnail {
    texture: Background<egui::TextureHandle>,
    used_this_frame: bool,
}

/// A cache of thumbnails, by the path of the image file.
#[derive(Default)]
pub struct Thumbnails(HashMap<PathBuf, Thumbnail>);

impl Thumbnails {
    /// Returns `None` while the image is loading, or if it could not be loaded.
    pub fn get(&mut self, path: &Path) -> Option<egui::TextureHandle> {
        let thumbnail = self.0.entry(path.into()).or_default();
        thumbnail.used_this_frame = true;
        thumbnail.texture.get()?.clone().ok()
    }

    /// Starts loading the thumbnails that this frame asked for, and drops the others.
    pub fn end_frame(&mut self, context: &egui::Context, pictures: &Import<dyn Pictures>) {
        self.0.retain(|_, thumbnail| std::mem::take(&mut thumbnail.used_this_frame));
        for (path, thumbnail) in &mut self.0 {
            let context = context.clone();
            let pictures = pictures.clone();
            let path = path.clone();
            thumbnail.texture.track((), move || {
                let image = decode(&pictures.readable(&path)?)?;
                Ok(context.load_texture("thumbnail", image, egui::TextureOptions::LINEAR))
            });
        }
    }
}

fn decode(path: &Path) -> Result<egui::ColorImage> {
    let width = (SIZE.x * PIXELS_PER_POINT) as u32;
    let height = (SIZE.y * PIXELS_PER_POINT) as u32;
    // The format is guessed from the contents, because launchers cache files with no extension.
    let image = image::ImageReader::open(path)?.with_guessed_format()?.decode()?;
    let small =
        image.resize_to_fill(width, height, image::imageops::FilterType::Triangle).into_rgba8();
    Ok(egui::ColorImage::from_rgba_unmultiplied(
        [small.width() as usize, small.height() as usize],
        &small,
    ))
}
