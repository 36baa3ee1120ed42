//! The result, the footer and the focus handling that dialogs share.

use crate::library::Undo;
use crate::ui::align::align_right;
use tab_sdk::egui;

/// The state of a dialog after a frame.
pub enum DialogOutcome {
    Open,
    Closed,
    /// The dialog made an edit and closed. The string is the verb that describes the edit.
    Edited(&'static str, Undo),
}

/// Draws a dialog's row of buttons, aligned to the right.
pub fn footer(ui: &mut egui::Ui, buttons: impl FnOnce(&mut egui::Ui)) {
    ui.add_space(4.0);
    ui.horizontal(|ui| align_right(ui, buttons));
}

/// Focuses `widget` unless `is_done`, which it then sets.
pub fn focus_once(ui: &egui::Ui, widget: &egui::Response, is_done: &mut bool) {
    // A dialog's first pass only measures it, and cannot take the focus.
    if !*is_done && !ui.is_sizing_pass() {
        widget.request_focus();
        *is_done = true;
    }
}

/// Whether Enter was pressed in this single-line field.
pub fn is_submitted(ui: &egui::Ui, field: &egui::Response) -> bool {
    field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter))
}

/// A single-line field that leaves `width` free for the buttons after it.
pub fn field_leaving(
    ui: &mut egui::Ui,
    width: f32,
    name: &str,
    text: &mut String,
) -> egui::Response {
    let size = egui::vec2((ui.available_width() - width).max(80.0), ui.spacing().interact_size.y);
    ui.allocate_ui(size, |ui| tab_sdk::widgets::text_field(ui, name, text)).inner
}
