//! The layout that the built-in pages share.

use egui::{Align, Layout, Ui, UiBuilder};
use tab_sdk::theme;

/// Shows `contents` in a centred, scrolling column that is at most `width` wide.
pub fn page_column(ui: &mut Ui, width: f32, contents: impl FnOnce(&mut Ui)) {
    egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        let available = ui.available_rect_before_wrap();
        let margin = ((available.width() - width) / 2.0).max(theme::PADDING);
        let inside =
            UiBuilder::new().max_rect(available.shrink2(egui::vec2(margin, theme::PADDING)));
        ui.scope_builder(inside.layout(Layout::top_down(Align::Min)), contents);
        ui.add_space(theme::PADDING);
    });
}
