//! The window's own pages.

mod plugins;
mod settings;

pub use plugins::{plugin_state_color, show as plugins};
pub use settings::SettingsPage;

use super::{Pass, dock::Offered, intent::Intent};
use crate::{platform::BRING_A_FILE, snapshot::PluginState};
use egui::{Align, Layout, Ui, UiBuilder};
use tab_sdk::{
    theme::{self, Colors},
    widgets,
};

/// A scrolling column of a readable width.
fn column(ui: &mut Ui, width: f32, contents: impl FnOnce(&mut Ui)) {
    egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        let room = ui.available_rect_before_wrap();
        let side = ((room.width() - width) / 2.0).max(theme::PADDING);
        let inside = UiBuilder::new().max_rect(room.shrink2(egui::vec2(side, theme::PADDING)));
        ui.scope_builder(inside.layout(Layout::top_down(Align::Min)), contents);
        ui.add_space(theme::PADDING);
    });
}

/// A row for each tab that can be opened.
pub fn tab_list(ui: &mut Ui, pass: &mut Pass<'_>, offered: &[Offered]) {
    ui.spacing_mut().item_spacing.y = 0.0;
    for Offered { tab, opens_twice, .. } in offered {
        let row = widgets::list_row(ui, &format!("Open {}", tab.title), false, |ui| {
            ui.spacing_mut().item_spacing.x = theme::SPACING;
            widgets::show_icon(ui, &tab.icon, Colors::of(ui).text_subdued);
            ui.label(&tab.title);
        });
        if row.clicked() {
            let part = &tab.key.part;
            pass.intents.push(if *opens_twice {
                Intent::OpenAnother(part.clone())
            } else {
                Intent::open(part)
            });
            ui.close();
        }
    }
}

/// What the window shows when no tab is open.
pub fn no_tabs(ui: &mut Ui, pass: &mut Pass<'_>, offered: &[Offered]) {
    if pass.snapshot.plugins.iter().any(|plugin| plugin.state == PluginState::Checking) {
        return widgets::loading_state(ui, "Looking for plugins…");
    }
    if offered.iter().all(|offer| offer.export.is_none()) {
        let text =
            &format!("Every tab is a plugin. To add one, {BRING_A_FILE} this window, or pick it.");
        return widgets::empty_state(ui, "blocks", "No tabs yet", text, |ui| {
            if widgets::primary_button(ui, "download", "Install plugin…").clicked() {
                pass.intents.push(Intent::PickPlugin);
            }
        });
    }
    widgets::empty_state(ui, "app-window", "No tab is open", "Pick one to open it.", |_| ());
    column(ui, 240.0, |ui| tab_list(ui, pass, offered));
}
