//! The row of buttons at the foot of a dialog.

use egui::{Align, Layout, Response, Ui};

/// Shows `accept` and a Cancel button. Returns whether `accept` was clicked.
pub fn buttons(ui: &mut Ui, accept: impl FnOnce(&mut Ui) -> Response) -> bool {
    row_of_buttons(ui, |ui| {
        let accepted = accept(ui).clicked();
        if ui.button("Cancel").clicked() {
            ui.close();
        }
        accepted
    })
}

pub fn row_of_buttons(ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> bool) -> bool {
    ui.add_space(4.0);
    let size = egui::vec2(ui.available_width(), tab_sdk::theme::ROW_HEIGHT);
    ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), contents).inner
}
