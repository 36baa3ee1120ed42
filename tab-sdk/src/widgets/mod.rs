//! The widgets that give the bundled tabs their look. Each has an accessible name.
//!
//! Icons go by their [Lucide](https://lucide.dev/icons) names, such as `"gamepad-2"`. For a button
//! or a message, an empty name means no icon.

mod buttons;
mod dialog;
mod fields;
mod layout;
mod speech;
mod states;

pub use buttons::{button, danger_button, icon_button, icon_toggle, primary_button, segmented};
pub use dialog::dialog;
pub use fields::{search_field, starts_typing, text_field};
pub use layout::{badge, card, heading, list_row, property, section};
pub use speech::{announce, set_current_row};
pub use states::{empty_state, error_state, level_icon, loading_state, notice};

use egui::{Color32, FontId, Response, RichText, Ui};
use lucide_icons::Icon;

const ICON_SIZE: f32 = 14.0;

/// An icon as text. It takes the colour of the text around it unless you give it one.
///
/// A name that Lucide does not have gives a dashed square.
pub fn icon(name: &str) -> RichText {
    RichText::new(glyph(name)).family(crate::fonts::ICONS.clone()).size(ICON_SIZE)
}

/// Shows an icon that only decorates, so screen readers skip it.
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
