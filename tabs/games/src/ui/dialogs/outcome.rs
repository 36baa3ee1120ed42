//! How every dialog ends.

use crate::library::Undo;
use crate::ui::align::at_end;
use tab_sdk::egui;

pub enum Outcome {
    Open,
    Closed,
    /// With the verb that describes the edit.
    Edited(&'static str, Undo),
}

/// A dialog's last row, at the right.
pub fn footer(ui: &mut egui::Ui, buttons: impl FnOnce(&mut egui::Ui)) {
    ui.add_space(4.0);
    ui.horizontal(|ui| at_end(ui, buttons));
}
