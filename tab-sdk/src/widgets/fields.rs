use crate::theme::{Colors, ROW_HEIGHT};
use egui::{Align2, Margin, Response, TextEdit, Ui, vec2};

fn field<'a>(text: &'a mut String, hint: &str, width: f32, left: i8) -> TextEdit<'a> {
    TextEdit::singleline(text)
        .hint_text(hint.to_owned())
        .margin(Margin { left, right: 8, top: 4, bottom: 4 })
        .align(Align2::LEFT_CENTER)
        .desired_width(width)
        .min_size(vec2(0.0, ROW_HEIGHT))
}

/// One line of text, as wide as there is room. `name` is its hint and its accessible name.
pub fn text_field(ui: &mut Ui, name: &str, text: &mut String) -> Response {
    ui.add(field(text, name, f32::INFINITY, 8)).accessible_name(name)
}

/// A search box of the given width. Escape empties it.
pub fn search_field(ui: &mut Ui, name: &str, text: &mut String, width: f32) -> Response {
    let mut response = ui.add(field(text, name, width, 27)).accessible_name(name);
    let center = response.rect.left_center() + vec2(14.0, 0.0);
    super::paint_icon(ui.painter(), center, "search", 13.0, Colors::of(ui).text_subdued);
    if response.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Escape)) {
        text.clear();
        response.mark_changed();
    }
    response
}
