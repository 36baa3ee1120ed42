//! The covers of the games on screen.

use tab_kit::pictures::{Downloads, Picture, PictureCache};
use tab_sdk::egui::{Ui, Vec2, vec2};

use crate::model::Item;

/// The aspect ratio of Steam's header images.
pub const COVER_ASPECT_RATIO: f32 = 460.0 / 215.0;
/// The size of a cover in the table.
pub const ROW_COVER: Vec2 = vec2(26.0 * COVER_ASPECT_RATIO, 26.0);
/// The largest size of a cover in the details pane.
pub const FULL_COVER: Vec2 = vec2(460.0, 215.0);

/// The covers' textures and downloads.
#[derive(Default)]
pub struct Covers {
    pictures: PictureCache,
    downloads: Option<Downloads>,
}

impl Covers {
    /// Call this before each frame. `connect` is called until it has succeeded.
    pub fn begin_frame(&mut self, may_download: bool, connect: impl FnOnce() -> Option<Downloads>) {
        if self.downloads.is_none()
            && let Some(downloads) = connect()
        {
            self.pictures = PictureCache::default().with_downloads(downloads.clone());
            self.downloads = Some(downloads);
        }
        if let Some(downloads) = &self.downloads {
            downloads.set_enabled(may_download);
        }
    }

    pub fn of(&mut self, item: &Item, size: Vec2) -> Picture {
        item.cover().map_or(Picture::Missing, |path| self.pictures.url(path, size))
    }

    pub fn end_frame(&mut self, ui: &Ui) {
        self.pictures.end_frame(ui);
    }
}
