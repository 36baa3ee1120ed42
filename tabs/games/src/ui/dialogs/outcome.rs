//! The result and the footer that all dialogs share.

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
