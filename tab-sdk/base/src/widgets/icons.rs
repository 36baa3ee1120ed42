//! Draws Lucide icons by name.

use egui::{Color32, FontId, Response, RichText, Ui};
use lucide_icons::Icon;

pub(super) const ICON_SIZE: f32 = 14.0;

/// An icon as text. It takes the colour of the text around it unless you give it one.
///
/// A name that Lucide does not have gives a dashed square.
pub fn icon(name: &str) -> RichText {
    RichText::new(glyph(name)).family(crate::fonts::ICONS.clone()).size(ICON_SIZE)
}

/// Shows a decorative icon, which screen readers skip.
pub fn show_icon(ui: &mut Ui, name: &str, color: Color32) -> Response {
    let (rect, response) =
        ui.allocate_exact_size(egui::Vec2::splat(ICON_SIZE), egui::Sense::hover());
    paint_icon(ui.painter(), rect.center(), name, ICON_SIZE, color);
    response
}

/// Paints an icon of any size.
pub fn paint_icon(
    painter: &egui::Painter,
    center: egui::Pos2,
    name: &str,
    size: f32,
    color: Color32,
) {
    let font = FontId::new(size, crate::fonts::ICONS.clone());
    painter.text(center, egui::Align2::CENTER_CENTER, glyph(name), font, color);
}

fn glyph(name: &str) -> char {
    Icon::try_from(name).unwrap_or(Icon::SquareDashed).unicode()
}
