//! The inspector's drop-down list.

use egui::{ComboBox, Ui};
use tab_sdk::widgets;

/// Shows a combo box with the theme's chevron. `name` is its id and its accessible name.
pub fn drop_down(ui: &mut Ui, name: &str, selected: &str, choices: impl FnOnce(&mut Ui)) {
    let list = ComboBox::from_id_salt(name).selected_text(selected).icon(|ui, rect, visuals, _| {
        widgets::paint_icon(ui.painter(), rect.center(), "chevron-down", 14.0, visuals.text_color())
    });
    list.show_ui(ui, choices).response.accessible_name(name);
}
