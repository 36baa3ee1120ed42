//! The Settings page: the app's own section, and those that plugins add.

use crate::window::dock::AvailableTab;
use egui::{Frame, Label, Panel, RichText, Ui};
use tab_host::{ids::plugin_of, store::ThemeChoice};
use tab_sdk::{
    theme::{self, Colors},
    widgets,
};
use tab_widgets::{FrameContext, Intent, OpenTab, tab_view::TabViews};

/// In a pane narrower than this, the sections are listed above the page.
const NARROW: f32 = 560.0;

/// The sections of the Settings page, and which one is selected.
#[derive(Default)]
pub struct SettingsPage {
    pub sections: Vec<AvailableTab>,
    /// `None` is the General section. A plugin's section stays selected if it fails, to show why.
    selected: Option<OpenTab>,
}

impl SettingsPage {
    /// Selects a section by its part's id, or a plugin's first.
    pub fn select(&mut self, name: &str) {
        let mut tabs = self.sections.iter().map(|section| &section.tab);
        self.selected =
            tabs.find(|tab| tab.key.part == name || plugin_of(&tab.key.part) == name).cloned();
    }

    pub(in crate::window) fn show(
        &mut self,
        ui: &mut Ui,
        frame_context: &mut FrameContext<'_>,
        views: &mut TabViews,
    ) {
        let frame = Frame::NONE.inner_margin(theme::SPACING);
        if ui.available_width() < NARROW {
            Panel::top("sections in a row").frame(frame).resizable(false).show(ui, |ui| {
                egui::ScrollArea::horizontal().show(ui, |ui| ui.horizontal(|ui| self.list(ui)));
            });
        } else {
            let panel = Panel::left("sections").frame(frame).resizable(false).exact_size(168.0);
            panel.show(ui, |ui| egui::ScrollArea::vertical().show(ui, |ui| self.list(ui)));
        }
        egui::CentralPanel::no_frame().show(ui, |ui| match &self.selected {
            Some(section) => views.show(ui, frame_context, section, false),
            None => drop(egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                Frame::NONE.inner_margin(theme::PADDING).show(ui, |ui| general(ui, frame_context));
            })),
        });
    }

    fn list(&mut self, ui: &mut Ui) {
        ui.spacing_mut().item_spacing.y = 2.0;
        for section in
            std::iter::once(None).chain(self.sections.iter().map(|section| Some(&section.tab)))
        {
            let (title, icon) =
                section.map_or(("General", "sliders-horizontal"), |tab| (&tab.title, &tab.icon));
            let is_selected =
                self.selected.as_ref().map(|tab| &tab.key) == section.map(|tab| &tab.key);
            let name = format!("{title} settings");
            let row = if ui.layout().is_horizontal() {
                ui.selectable_label(is_selected, title).accessible_name(name)
            } else {
                widgets::list_row(ui, &name, is_selected, |ui| {
                    widgets::show_icon(ui, icon, Colors::of(ui).text_subdued);
                    ui.label(title);
                })
            };
            if row.clicked() {
                self.selected = section.cloned();
            }
        }
    }
}

fn general(ui: &mut Ui, frame_context: &mut FrameContext<'_>) {
    widgets::announce(&widgets::heading(ui, "General"));
    widgets::section(ui, "Appearance");
    widgets::property(ui, "Theme", |ui| {
        let mut theme = frame_context.host.plugin_table().settings.theme;
        let choices = [
            (ThemeChoice::System, "System"),
            (ThemeChoice::Dark, "Dark"),
            (ThemeChoice::Light, "Light"),
        ];
        if widgets::segmented(ui, &mut theme, &choices).changed() {
            frame_context.intents.push(Intent::SetTheme(theme));
        }
    });
    widgets::property(ui, "Zoom", |ui| {
        let zoom = ui.zoom_factor();
        let out = widgets::icon_button(ui, "minus", "Zoom out").clicked();
        ui.label(format!("{:.0}%", zoom * 100.0));
        if widgets::icon_button(ui, "plus", "Zoom in").clicked() || out {
            frame_context.intents.push(Intent::SetZoom(if out { zoom - 0.1 } else { zoom + 0.1 }));
        }
    });

    widgets::section(ui, "Files");
    let paths = frame_context.host.paths();
    for (name, path) in [
        ("Plugins", &paths.plugins),
        ("Data", &paths.data),
        ("Configuration", &paths.config),
        ("Log", &paths.log()),
    ] {
        widgets::property(ui, name, |ui| {
            ui.add(Label::new(RichText::new(path.to_string_lossy()).monospace()).selectable(true))
        });
    }

    widgets::section(ui, "About");
    widgets::property(ui, "Version", |ui| ui.label(&paths.app.version));
    if let Some(license) = &paths.app.license {
        widgets::property(ui, "Licence", |ui| ui.label(license));
    }
}
