//! The Settings page, the list of tabs, and the page for when no tab is open.

mod settings;

pub use settings::SettingsPage;

use super::dock::AvailableTab;
use egui::Ui;
use tab_host::snapshot::PluginState;
use tab_sdk::{
    theme::{self, Colors},
    widgets,
};
use tab_widgets::{FrameContext, HOW_TO_ADD_A_FILE, Intent};

/// A row for each tab that can be opened.
pub fn tab_list(ui: &mut Ui, frame_context: &mut FrameContext<'_>, available: &[AvailableTab]) {
    ui.spacing_mut().item_spacing.y = 0.0;
    for AvailableTab { tab, allows_copies, .. } in available {
        let row = widgets::list_row(ui, &format!("Open {}", tab.title), false, |ui| {
            ui.spacing_mut().item_spacing.x = theme::SPACING;
            widgets::show_icon(ui, &tab.icon, Colors::of(ui).text_subdued);
            ui.label(&tab.title);
        });
        if row.clicked() {
            let part = &tab.key.part;
            frame_context.intents.push(if *allows_copies {
                Intent::OpenAnother(part.clone())
            } else {
                Intent::open(part)
            });
            ui.close();
        }
    }
}

/// What the window shows when no tab is open.
pub fn no_tabs(ui: &mut Ui, frame_context: &mut FrameContext<'_>, available: &[AvailableTab]) {
    if frame_context.snapshot.plugins.iter().any(|plugin| plugin.state == PluginState::Checking) {
        return widgets::loading_state(ui, "Looking for plugins…");
    }
    if available.iter().all(|available_tab| available_tab.export.is_none()) {
        let text = &format!(
            "Every tab is a plugin. To add one, {HOW_TO_ADD_A_FILE} this window, or pick it."
        );
        return widgets::empty_state(ui, "blocks", "No tabs yet", text, |ui| {
            if widgets::primary_button(ui, "download", "Install plugin…").clicked() {
                frame_context.intents.push(Intent::PickPlugin);
            }
        });
    }
    widgets::empty_state(ui, "app-window", "No tab is open", "Pick one to open it.", |_| ());
    tab_widgets::page_column(ui, 240.0, |ui| tab_list(ui, frame_context, available));
}
