//! The widgets and the colour that this release added, and the features `log` and `memory`.

use tab_sdk::{egui, theme::Colors, widgets};

pub fn draw(ui: &mut egui::Ui) {
    let _: egui::Color32 = Colors::of(ui).outline;
    let _: bool = widgets::starts_typing(ui);
    let list = widgets::heading(ui, "List");
    let row = widgets::list_row(ui, "Row", true, |_| ());
    let (): () = widgets::announce(&list);
    let (): () = widgets::set_current_row(&list, &row);
}

/// The feature `memory` turns on egui's persistence, without which its memory has no serde traits.
fn copy_memory(context: &egui::Context) -> serde_json::Result<egui::Memory> {
    context.data_mut(|data| data.insert_persisted(egui::Id::unique("kept"), 7u32));
    serde_json::from_value(context.memory(|memory| serde_json::to_value(memory))?)
}

/// The feature `log` adds no item. With it, these records reach the plugin's log.
fn write_records() {
    log::warn!("from log");
    tracing::info!("from tracing");
}
