//! The bar along the bottom, and above it the compiler's errors during `tabshell dev`.

use super::commands::PALETTE_KEYS;
use egui::{Align, Button, Color32, Frame, Layout, Margin, Panel, Response, RichText, Ui};
use tab_host::{
    ids::{PLUGINS_PAGE, SETTINGS_PAGE},
    snapshot::PluginState,
    text,
    ui_queue::DevStatus,
};
use tab_sdk::{
    services::Level,
    theme::{self, Colors},
    widgets,
};
use tab_widgets::{FrameContext, Intent, toasts::Toasts};

pub const HEIGHT: f32 = 29.0;

pub fn show(
    ui: &mut Ui,
    frame_context: &mut FrameContext<'_>,
    toasts: &mut Toasts,
    mut inspecting: bool,
) {
    let colors = Colors::of(ui);
    let build = frame_context.host.ui_queue().dev_status();
    let frame = Frame::NONE.fill(colors.surface_sunken).inner_margin(Margin::symmetric(6, 2));
    Panel::bottom("status bar").frame(frame).resizable(false).exact_size(HEIGHT).show(ui, |ui| {
        ui.horizontal_centered(|ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            let hint = format!("Search  {}", ui.format_shortcut(&PALETTE_KEYS));
            if flat(ui, "search", &hint, colors.text_subdued)
                .accessible_name("Command palette")
                .clicked()
            {
                frame_context.intents.push(Intent::TogglePalette);
            }
            status(ui, frame_context, build.as_ref());
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if widgets::icon_toggle(ui, &mut inspecting, "workflow", "Inspector (F12)")
                    .clicked()
                {
                    frame_context.intents.push(Intent::ToggleInspector);
                }
                for (icon, name, page) in [
                    ("settings", "Open Settings", SETTINGS_PAGE),
                    ("blocks", "Manage plugins", PLUGINS_PAGE),
                ] {
                    if widgets::icon_button(ui, icon, name).clicked() {
                        frame_context.intents.push(Intent::open(page));
                    }
                }
                toasts.history_button(ui, frame_context);
            });
        });
    });
    if let Some(DevStatus::Failed(errors)) = build {
        build_errors(ui, &errors);
    }
}

fn flat(ui: &mut Ui, icon: &str, text: &str, color: Color32) -> Response {
    let atoms =
        (widgets::icon(icon).size(13.0).color(color), RichText::new(text).small().color(color));
    ui.add(Button::new(atoms).frame_when_inactive(false)).accessible_name(text)
}

fn status(ui: &mut Ui, frame_context: &mut FrameContext<'_>, build: Option<&DevStatus>) {
    let colors = Colors::of(ui);
    let problems = frame_context.snapshot.problems.len();
    if problems > 0
        && flat(ui, "triangle-alert", &text::counted(problems, "problem"), colors.warning).clicked()
    {
        frame_context.intents.push(Intent::Inspect(None));
    }
    let unsaved = frame_context.host.unsaved_files();
    if !unsaved.is_empty() {
        ui.add_space(4.0);
        let badge = widgets::badge(ui, "Not saving", colors.danger);
        widgets::announce(&badge.on_hover_text(text::plain_lines(&unsaved.join("\n"))));
    }
    let checking = frame_context
        .snapshot
        .plugins
        .iter()
        .filter(|plugin| plugin.state == PluginState::Checking)
        .count();
    let badges = [
        (checking > 0).then(|| {
            (format!("Checking {}…", text::counted(checking, "plugin")), colors.text_subdued)
        }),
        frame_context.host.is_safe_mode().then(|| ("Safe mode".into(), colors.warning)),
        build.map(|build| match build {
            DevStatus::Building => ("Building…".into(), colors.accent),
            DevStatus::Succeeded => ("Up to date".into(), colors.success),
            DevStatus::Failed(_) => ("Build failed".into(), colors.danger),
        }),
    ];
    for (text, color) in badges.into_iter().flatten() {
        ui.add_space(4.0);
        widgets::announce(&widgets::badge(ui, &text, color));
    }
}

fn build_errors(ui: &mut Ui, errors: &str) {
    let frame = Frame::NONE.fill(Colors::of(ui).surface_sunken).inner_margin(theme::PADDING);
    Panel::bottom("build errors")
        .frame(frame)
        .resizable(true)
        .default_size(240f32.min(ui.available_height() / 2.0))
        .show(ui, |ui| {
            widgets::notice(
                ui,
                Level::Error,
                "The build failed. The last good build keeps running; save again to retry.",
            );
            egui::ScrollArea::both().auto_shrink(false).show(ui, |ui| {
                let errors = RichText::new(text::clipped(errors, 64 << 10)).monospace();
                ui.add(egui::Label::new(errors).selectable(true).extend());
            });
        });
}
