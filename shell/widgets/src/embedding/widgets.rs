//! The widgets that a [`PluginUi`] hands out.

use super::{PluginUi, TabInfo};
use crate::{OpenTab, plugins_page};
use egui::{Layout, Response, Sense, Ui, UiBuilder, Vec2, Widget};

impl PluginUi {
    /// A widget that shows a plugin's tab, or the reason why it has failed.
    ///
    /// The plugin starts when its tab is first shown. Add each tab at most once in a frame.
    pub fn tab(&mut self, tab: &TabInfo) -> TabWidget<'_> {
        TabWidget { plugins: self, tab: tab.to_open_tab(), size: None, is_active: false }
    }

    /// A widget that fills the available space with the inspector: the graph of parts, their
    /// problems, calls, processes and logs. Calls are traced only while it is shown.
    pub fn inspector(&mut self) -> impl Widget + '_ {
        |ui: &mut Ui| {
            self.shown.inspector = true;
            fill(ui, ui.available_size_before_wrap(), "inspector", |ui| {
                self.draw(ui, |ui, views, frame| views.inspector.show_tab(ui, frame));
            })
        }
    }

    /// A widget that fills the available space with the Plugins page, where the user installs,
    /// disables and removes plugins, and changes their permissions.
    pub fn plugins_page(&mut self) -> impl Widget + '_ {
        |ui: &mut Ui| {
            self.shown.plugins_page = true;
            fill(ui, ui.available_size_before_wrap(), "plugins", |ui| {
                self.draw(ui, |ui, _, frame| plugins_page::show(ui, frame));
            })
        }
    }
}

/// A plugin's tab as a widget. [`PluginUi::tab`] makes one.
#[must_use = "put it in a `Ui` with `ui.add`"]
pub struct TabWidget<'a> {
    plugins: &'a mut PluginUi,
    tab: OpenTab,
    size: Option<Vec2>,
    is_active: bool,
}

impl TabWidget<'_> {
    /// Sets the size in points. By default the tab fills the available space.
    pub fn size(self, size: impl Into<Vec2>) -> Self {
        Self { size: Some(size.into()), ..self }
    }

    /// Makes this the tab that takes the keyboard as it appears, and whenever nothing else has it.
    /// Any tab takes the keyboard when the user clicks it, or reaches it with the Tab key.
    pub fn active(self, is_active: bool) -> Self {
        Self { is_active, ..self }
    }
}

impl Widget for TabWidget<'_> {
    fn ui(self, ui: &mut Ui) -> Response {
        let Self { plugins, tab, size, is_active } = self;
        plugins.open_tabs.insert(tab.key.clone());
        fill(ui, size.unwrap_or(ui.available_size_before_wrap()), &tab.key.part, |ui| {
            plugins.draw(ui, |ui, views, frame| views.tabs.show(ui, frame, &tab, is_active));
        })
    }
}

/// Allocates exactly `size`, and keeps `contents` inside it, whatever the layout of `ui`.
fn fill(ui: &mut Ui, size: Vec2, id_salt: &str, contents: impl FnOnce(&mut Ui)) -> Response {
    let (rect, response) = ui.allocate_exact_size(size.max(Vec2::ZERO), Sense::hover());
    let builder = UiBuilder::new().id_salt(id_salt).max_rect(rect).layout(Layout::default());
    let mut child = ui.new_child(builder);
    child.shrink_clip_rect(rect);
    contents(&mut child);
    response
}
