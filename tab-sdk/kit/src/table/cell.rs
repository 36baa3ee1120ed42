//! Paints the contents of a cell.

use tab_sdk::egui::text::{LayoutJob, TextWrapping};
use tab_sdk::egui::{Align, Color32, FontId, Rect, Ui, vec2};
use tab_sdk::{theme::RADIUS, widgets::paint_icon};

const GAP: f32 = 6.0;
const ICON_SIZE: f32 = 14.0;

/// Paints pieces one after another, starting at the aligned side. Text is cut to fit, and a piece
/// with no room is left out. Painting is much cheaper than creating a widget for each piece.
pub struct Cell<'a> {
    ui: &'a Ui,
    available: Rect,
    align: Align,
    is_truncated: bool,
}

impl<'a> Cell<'a> {
    /// A cell outside a table, such as a tile's caption. `align` is the left or the right.
    pub fn new(ui: &'a Ui, rect: Rect, align: Align) -> Self {
        Self { ui, available: rect, align, is_truncated: false }
    }

    /// The space that is still free.
    pub fn available(&self) -> Rect {
        self.available
    }

    /// Whether any text was cut.
    pub fn is_truncated(&self) -> bool {
        self.is_truncated
    }

    /// Paints one line of text.
    pub fn text(&mut self, text: &str, color: Color32) {
        self.text_leaving(0.0, text, color);
    }

    /// Like [`Self::text`], but leaves `width` free for the pieces that follow.
    pub fn text_leaving(&mut self, width: f32, text: &str, color: Color32) {
        self.paint_text(text, 12.0, color, self.available.width() - width, None);
    }

    /// Paints one line of smaller text.
    pub fn small_text(&mut self, text: &str, color: Color32) {
        self.paint_text(text, 11.0, color, self.available.width(), None);
    }

    /// Paints a short text in a tinted pill.
    pub fn badge(&mut self, text: &str, color: Color32) {
        self.paint_text(text, 11.0, color, self.available.width(), Some(color.gamma_multiply(0.1)));
    }

    /// Paints the Lucide icon with this name.
    pub fn icon(&mut self, name: &str, color: Color32) {
        if self.available.width() >= ICON_SIZE {
            let center = self.reserve(ICON_SIZE).center();
            paint_icon(self.ui.painter(), center, name, ICON_SIZE, color);
        }
    }

    /// Takes `width` for something that you paint yourself, such as a picture.
    pub fn reserve(&mut self, width: f32) -> Rect {
        let span = self.align.align_size_within_range(width, self.available.x_range());
        match self.align {
            Align::Max => self.available.max.x = span.min - GAP,
            _ => self.available.min.x = span.max + GAP,
        }
        Rect::from_x_y_ranges(span, self.available.y_range())
    }

    fn paint_text(
        &mut self,
        text: &str,
        size: f32,
        color: Color32,
        width: f32,
        fill: Option<Color32>,
    ) {
        let padding = if fill.is_some() { 12.0 } else { 0.0 };
        if text.is_empty() || width < padding + 7.0 {
            self.is_truncated |= !text.is_empty();
            return;
        }
        let mut job = LayoutJob::simple_singleline(text.into(), FontId::proportional(size), color);
        job.wrap = TextWrapping::truncate_at_width(width - padding);
        let painter = self.ui.painter();
        let galley = painter.layout_job(job);
        self.is_truncated |= galley.elided;
        let rect = self.reserve(galley.size().x + padding);
        if let Some(fill) = fill {
            let pill = Rect::from_center_size(rect.center(), vec2(rect.width(), 18.0));
            painter.rect_filled(pill, RADIUS, fill);
        }
        painter.galley(rect.center() - galley.size() / 2.0, galley, color);
    }
}
