//! Paints a game's cover, or generates one from its title.

use super::cover_cache::CoverCache;
use crate::library::LibraryGame;
use egui::ecolor::HsvaGamma;
use egui::epaint::RectShape;
use egui::load::SizedTexture;
use egui::{Color32, ColorImage, Id, Painter, Rect, TextureHandle, TextureId, pos2, vec2};
use tab_kit::pictures::Picture;
use tab_sdk::prelude::*;
use tab_sdk::theme::{self, WINDOW_RADIUS};

/// A cover's height divided by its width.
pub const ASPECT: f32 = 1.5;
const WHOLE: Rect = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
/// Hues that look good when dark. Yellows are left out, because they turn muddy.
const HUES: [f32; 12] = [0.0, 0.04, 0.07, 0.36, 0.43, 0.49, 0.54, 0.59, 0.64, 0.71, 0.79, 0.93];
const PATTERNS: u32 = 4;

pub fn paint(ui: &egui::Ui, rect: Rect, game: &LibraryGame, covers: &mut CoverCache) {
    match covers.get(game, rect.width()) {
        Picture::Missing => generated(ui.painter(), rect, &game.title, None),
        Picture::Ready(image) if image.size.y < image.size.x * 1.15 => {
            generated(ui.painter(), rect, &game.title, Some(image))
        }
        cover => cover.paint(ui, rect, WINDOW_RADIUS),
    }
}

/// Paints a pattern and a hue that are derived from the title. `inset` is an icon or a wide image
/// to show on top.
fn generated(painter: &Painter, rect: Rect, title: &str, inset: Option<SizedTexture>) {
    let seed = crc32fast::hash(title.as_bytes());
    let tint = HsvaGamma { h: HUES[seed as usize % HUES.len()], s: 0.78, v: 0.78, a: 1.0 };
    textured(painter, rect, pattern(painter.ctx(), (seed >> 8) % PATTERNS), tint.into());

    let margin = rect.width() * 0.09;
    if let Some(image) = inset {
        let available = vec2(rect.width() - 2.0 * margin, rect.width() * 0.55);
        let place = Rect::from_center_size(
            rect.lerp_inside([0.5, 0.33]),
            image.size * (available / image.size).min_elem(),
        );
        textured(painter, place, image.id, Color32::WHITE);
    }
    let width = rect.width() - 2.0 * margin;
    // Choose a size at which the longest word fits on a line. Whole sizes keep the glyph cache
    // small.
    let longest =
        title.split([' ', '-']).map(|word| word.chars().count()).max().unwrap_or(1).max(10);
    let size = (width / (longest as f32 * 0.64)).clamp(9.0, (width / 9.0).max(18.0)).floor();
    let mut job =
        egui::text::LayoutJob::simple(title.into(), theme::bold(size), Color32::WHITE, width);
    job.wrap.max_rows = if inset.is_some() { 3 } else { 5 };
    let galley = painter.layout_job(job);
    painter.galley(
        rect.left_bottom() + vec2(margin, -margin - galley.size().y),
        galley,
        Color32::WHITE,
    );
}

fn textured(painter: &Painter, rect: Rect, texture: TextureId, tint: Color32) {
    painter.add(RectShape::filled(rect, WINDOW_RADIUS, tint).with_texture(texture, WHOLE));
}

/// A grey texture of bands that darken towards the title. The caller tints it.
fn pattern(context: &egui::Context, kind: u32) -> TextureId {
    const SIZE: [usize; 2] = [200, 300];
    let id = Id::unique(("cover pattern", kind));
    if let Some(texture) = context.data(|data| data.get_temp::<TextureHandle>(id)) {
        return texture.id();
    }
    let shade = |index: usize| {
        let at = vec2((index % SIZE[0]) as f32, (index / SIZE[0]) as f32) / SIZE[0] as f32;
        let distance = match kind {
            0 => (at - vec2(0.85, 0.2)).length(),
            1 => (at.y + at.x * 0.7) * 0.75,
            2 => at.y + 0.07 * (at.x * 6.0 + at.y * 5.0).sin() + 0.05,
            _ => ((at.x - 0.4).abs() * 0.8 + at.y) * 0.8,
        } * 4.5;
        // The last few percent of each band blend into the next, which smooths its edge.
        let band = distance.floor() + ((distance.fract() - 0.96) / 0.04).max(0.0);
        Color32::from_gray((255.0 * (1.0 - 0.075 * band - 0.16 * at.y).max(0.28)) as u8)
    };
    let image = ColorImage::new(SIZE, (0..SIZE[0] * SIZE[1]).map(shade).collect());
    let texture = context.load_texture("cover pattern", image, egui::TextureOptions::LINEAR);
    context.data_mut(|data| data.insert_temp(id, texture.clone()));
    texture.id()
}
