//! Where a list's rows or tiles are.

use std::ops::Range;
use tab_sdk::egui::{Rangef, Rect, Vec2, vec2};

/// The space around a table's rows.
pub const ROW_MARGIN: f32 = 4.0;
/// The space around a grid's tiles.
pub const TILE_MARGIN: f32 = 6.0;

/// Equally sized items in lines. Positions are relative to the start of the scrolled content.
#[derive(Clone, Copy)]
pub struct Geometry {
    pub per_line: usize,
    pub size: Vec2,
    pub margin: f32,
}

impl Geometry {
    pub fn rect(&self, index: usize) -> Rect {
        let place = vec2((index % self.per_line) as f32, (index / self.per_line) as f32);
        Rect::from_min_size((Vec2::splat(self.margin) + place * self.size).to_pos2(), self.size)
    }

    pub fn height(&self, count: usize) -> f32 {
        count.div_ceil(self.per_line) as f32 * self.size.y + 2.0 * self.margin
    }

    pub fn visible(&self, viewport: Rangef, count: usize) -> Range<usize> {
        let line_at = |y: f32| ((y - self.margin) / self.size.y) as usize;
        let end = line_at(viewport.max).saturating_add(1).saturating_mul(self.per_line);
        line_at(viewport.min).saturating_mul(self.per_line)..end.min(count)
    }

    /// How many items the Page Down key skips.
    pub fn page(&self, height: f32) -> usize {
        ((height / self.size.y).max(1.0) as usize).saturating_mul(self.per_line)
    }
}
