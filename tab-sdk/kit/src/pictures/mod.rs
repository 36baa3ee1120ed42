//! Shows PNG, JPEG and WebP pictures without slowing a frame.
//!
//! [`PictureCache`] decodes files in the background, and keeps their textures in bounded memory.
//! With the feature `http`, `Downloads` fetches URLs into a bounded folder. Both work only on what
//! the latest frame asked for, so rows that were scrolled past cost nothing.
//!
//! ```
//! # use tab_sdk::egui;
//! # fn ui(ui: &mut egui::Ui, pictures: &mut tab_kit::pictures::PictureCache, path: &std::path::Path) {
//! let (_, rect) = ui.allocate_space(egui::vec2(64.0, 64.0));
//! pictures.file(path, rect.size()).paint(ui, rect, 4);
//! pictures.end_frame(ui);
//! # }
//! ```

mod cache;
mod decode;
mod decoder_thread;
#[cfg(feature = "http")]
mod disk_cache;
#[cfg(feature = "http")]
mod downloads;
mod picture;
#[cfg(test)]
mod tests;

pub use cache::PictureCache;
#[cfg(feature = "http")]
pub use disk_cache::DiskCache;
#[cfg(feature = "http")]
pub use downloads::Downloads;
pub use picture::Picture;
