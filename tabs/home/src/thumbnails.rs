//! Small pictures for rows, decoded off the drawing thread and kept only while they are shown.

use std::{
    collections::HashMap,
    path::{Path, PathBuf},
};
use tab_sdk::{prelude::*, services::Pictures};

pub const SIZE: egui::Vec2 = egui::vec2(24.0, 36.0);
const PIXELS_A_POINT: f32 = 2.0;

#[derive(Default)]
struct Thumbnail {
    texture: Background<egui::TextureHandle>,
    used: bool,
}

#[derive(Default)]
pub struct Thumbnails(HashMap<PathBuf, Thumbnail>);

impl Thumbnails {
    /// `None` while it loads, and for a file that is no picture.
    pub fn get(&mut self, path: &Path) -> Option<egui::TextureHandle> {
        let thumbnail = self.0.entry(path.into()).or_default();
        thumbnail.used = true;
        thumbnail.texture.get()?.clone().ok()
    }

    /// Starts loading those that this frame asked for, and forgets the others.
    pub fn end_frame(&mut self, context: &egui::Context, pictures: &Import<dyn Pictures>) {
        self.0.retain(|_, thumbnail| std::mem::take(&mut thumbnail.used));
        for (path, thumbnail) in &mut self.0 {
            let (context, pictures, path) = (context.clone(), pictures.clone(), path.clone());
            thumbnail.texture.track((), move || {
                let image = decode(&pictures.readable(&path)?)?;
                Ok(context.load_texture("thumbnail", image, egui::TextureOptions::LINEAR))
            });
        }
    }
}

fn decode(path: &Path) -> Result<egui::ColorImage> {
    let [width, height] = [SIZE.x, SIZE.y].map(|side| (side * PIXELS_A_POINT) as u32);
    // Launchers' caches have files with no extension.
    let image = image::ImageReader::open(path)?.with_guessed_format()?.decode()?;
    let small =
        image.resize_to_fill(width, height, image::imageops::FilterType::Triangle).into_rgba8();
    Ok(egui::ColorImage::from_rgba_unmultiplied(
        [small.width() as usize, small.height() as usize],
        &small,
    ))
}
