//! Derives the design tokens from another app's `Visuals`.

use egui::{Color32, Visuals};
use tab_sdk::theme::Colors;

/// Above this luminance, black text has more contrast than white.
const LIGHT_LUMINANCE: f32 = 0.18;

pub fn from_visuals(visuals: &Visuals) -> Colors {
    let widgets = &visuals.widgets;
    // egui has no colour for success, so the built-in one stays.
    let mut colors = Colors::built_in(visuals.dark_mode);
    colors.surface = visuals.panel_fill;
    colors.surface_sunken = visuals.extreme_bg_color;
    colors.surface_raised = visuals.window_fill.blend(visuals.faint_bg_color);
    colors.control = widgets.inactive.weak_bg_fill;
    colors.control_hover = widgets.hovered.weak_bg_fill;
    colors.border = widgets.noninteractive.bg_stroke.color;
    colors.outline = widgets.hovered.bg_stroke.color;
    colors.text_subdued = visuals.panel_fill.blend(visuals.weak_text_color());
    // The tokens have one colour for labels and buttons. With the label colour, buttons look disabled.
    colors.text = visuals.override_text_color.unwrap_or(widgets.inactive.text_color());
    colors.text_strong = visuals.strong_text_color();
    colors.accent = visuals.hyperlink_color;
    colors.accent_fill = visuals.selection.bg_fill;
    colors.accent_soft = visuals.panel_fill.lerp_to_gamma(visuals.selection.bg_fill, 0.5);
    colors.on_accent = text_on(visuals.selection.bg_fill);
    colors.warning = visuals.warn_fg_color;
    colors.danger = visuals.error_fg_color;
    colors
}

fn text_on(fill: Color32) -> Color32 {
    let linear = egui::Rgba::from(fill);
    let luminance = 0.2126 * linear.r() + 0.7152 * linear.g() + 0.0722 * linear.b();
    if luminance > LIGHT_LUMINANCE { Color32::BLACK } else { Color32::WHITE }
}
