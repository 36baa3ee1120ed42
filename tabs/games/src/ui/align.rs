//! Right alignment that keeps the Tab key's order.

use tab_sdk::egui::{Align, Layout, Ui};

/// Aligns `contents` to the right, but lays it out from left to right, which is the order in which
/// the Tab key should visit it.
pub fn align_right(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    let id = ui.make_persistent_id("end of row");
    let known: Option<f32> = ui.data(|data| data.get_temp(id));
    // Until the width is known, the contents stay at the left, or they would widen a dialog.
    if let Some(known) = known {
        ui.add_space((ui.available_width() - known).max(0.0));
    }
    let width =
        ui.with_layout(Layout::left_to_right(Align::Center), contents).response.rect.width();
    if known.is_none_or(|known| (width - known).abs() > 0.5) {
        ui.data_mut(|data| data.insert_temp(id, width));
        ui.request_discard("aligning to the right");
    }
}
