//! Small widgets that are not specific to one view.

use tab_sdk::egui::{Margin, Response, TextEdit, Ui, vec2};
use tab_sdk::prelude::*;
use tab_sdk::theme::ROW_HEIGHT;

/// Covers the tab with a hint while a file is dragged over it.
pub fn show_drop_hint(ui: &Ui) {
    if ui.input(|input| input.raw.hovered_files.is_empty()) {
        return;
    }
    let colors = Colors::of(ui);
    let rect = ui.content_rect().shrink(8.0);
    let layer = egui::LayerId::new(egui::Order::Foreground, egui::Id::unique("drop hint"));
    let painter = ui.layer_painter(layer);
    let fill = colors.accent_soft.gamma_multiply(0.92);
    let edge = (1.5, colors.accent);
    painter.rect(rect, tab_sdk::theme::WINDOW_RADIUS, fill, edge, egui::StrokeKind::Inside);
    let text = "Drop to preview the import";
    let font = tab_sdk::theme::bold(16.0);
    painter.text(rect.center(), egui::Align2::CENTER_CENTER, text, font, colors.text_strong);
}

/// Says that the network permission is missing. Returns whether the link to Access was clicked.
pub fn no_network_notice(ui: &mut Ui) -> bool {
    let text = "Wishlist may not use the network, so it cannot check prices or reach Steam.";
    widgets::access_notice(ui, text).clicked()
}

/// A single-line text field. `name` is for screen readers, and `hint` is shown while it is empty.
pub fn text_field(ui: &mut Ui, name: &str, hint: &str, text: &mut String, width: f32) -> Response {
    let field = TextEdit::singleline(text)
        .hint_text(hint)
        .margin(Margin::symmetric(8, 4))
        .align(egui::Align2::LEFT_CENTER)
        .min_size(vec2(0.0, ROW_HEIGHT));
    ui.add(field.desired_width(width)).accessible_name(name)
}

/// Whether a dialog's confirm button can be clicked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Confirm {
    Enabled,
    Disabled,
}

impl Confirm {
    pub fn enabled_if(condition: bool) -> Self {
        if condition { Self::Enabled } else { Self::Disabled }
    }
}

/// Which of a dialog's buttons were clicked.
pub struct DialogButtons {
    pub confirmed: bool,
    pub cancelled: bool,
}

/// Shows a dialog's last row: Cancel, and a confirm button labelled `verb`.
pub fn dialog_buttons(ui: &mut Ui, verb: &str, confirm: Confirm) -> DialogButtons {
    let can_confirm = confirm == Confirm::Enabled;
    ui.add_space(4.0);
    let from_right = egui::Layout::right_to_left(egui::Align::Center);
    let row =
        ui.allocate_ui_with_layout(vec2(ui.available_width(), ROW_HEIGHT), from_right, |ui| {
            let confirm =
                ui.add_enabled_ui(can_confirm, |ui| widgets::primary_button(ui, "", verb));
            let cancel = widgets::button(ui, "", "Cancel");
            DialogButtons { confirmed: confirm.inner.clicked(), cancelled: cancel.clicked() }
        });
    row.inner
}
