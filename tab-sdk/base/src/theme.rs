//! The design tokens. The shell sends its colours to every tab, so use these and no others.

use crate::fonts;
#[doc(hidden)]
pub use crate::fonts::{add_named_families as add_named_fonts, install as install_fonts};
use egui::{
    Color32, CornerRadius, FontFamily, FontId, Id, Margin, Shadow, Stroke, TextStyle,
    theme::{DefaultStyle, StyleProvider},
    vec2,
    widget_style::{ButtonStyle, StyleArgs},
};
use std::{collections::BTreeMap, sync::LazyLock};
use tab_protocol::input::Theme;

/// The gap between widgets.
pub const SPACING: f32 = 8.0;
/// The margin of a page or a card.
pub const PADDING: f32 = 12.0;
/// The height of a list row or a control.
pub const ROW_HEIGHT: f32 = 24.0;
/// The corner radius of a control.
pub const RADIUS: u8 = 4;
/// The corner radius of a card or a dialog.
pub const WINDOW_RADIUS: u8 = 6;

macro_rules! colors {
    ($($(#[$doc:meta])* $token:ident,)*) => {
        /// The colours of the current theme. Text colours meet WCAG AA on every surface and control.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub struct Colors { $($(#[$doc])* pub $token: Color32,)* }

        impl Colors {
            /// A token that an older shell does not send is taken from this SDK's own theme.
            fn from_wire(theme: &Theme) -> Self {
                let own = tokens(theme.dark);
                let color = |name: &str| {
                    let parse = |theme: &Theme| Color32::from_hex(theme.colors.get(name)?).ok();
                    parse(theme).or_else(|| parse(own)).expect("assets/theme.json has every token")
                };
                Self { $($token: color(stringify!($token)),)* }
            }

            /// The colours as the shell sends them to a tab.
            #[doc(hidden)]
            pub fn to_wire(self, dark: bool) -> Theme {
                Theme { dark, colors: [$((stringify!($token).into(), hex(self.$token)),)*].into() }
            }
        }
    };
}

colors! {
    /// The background of a page.
    surface,
    /// The tab bar, and recessed areas within a page.
    surface_sunken,
    /// Cards, popups and dialogs.
    surface_raised,
    /// A button or field at rest, and a hovered row.
    control,
    /// A hovered button.
    control_hover,
    /// Hairlines between areas.
    border,
    /// The edge of a checkbox, a radio button or a text field. It has a contrast of 3 to 1.
    outline,
    /// Secondary text.
    text_subdued,
    /// Body text.
    text,
    /// Headings and selected text.
    text_strong,
    /// Links, focus rings and accented icons.
    accent,
    /// The primary button and chart bars.
    accent_fill,
    /// A selected row.
    accent_soft,
    /// Text on `accent_fill`.
    on_accent,
    /// Text and icons that report success.
    success,
    /// Text and icons that warn.
    warning,
    /// Text and icons of errors and destructive actions.
    danger,
    /// Shadows, and the backdrop of a dialog.
    shadow,
}

fn hex(color: Color32) -> String {
    let mut hex = color.to_hex();
    if color.is_opaque() {
        hex.truncate("#rrggbb".len());
    }
    hex
}

fn colors_id() -> Id {
    Id::unique("tab_sdk colors")
}

impl Colors {
    /// The colours that `context` draws with. You can also pass a `Ui`.
    pub fn of(context: &egui::Context) -> Self {
        let applied = context.data(|data| data.get_temp(colors_id()));
        applied.unwrap_or_else(|| Self::built_in(context.theme() == egui::Theme::Dark))
    }

    /// The colours of the built-in dark or light theme.
    #[doc(hidden)]
    pub fn built_in(dark: bool) -> Self {
        Self::from_wire(tokens(dark))
    }

    /// Makes [`Self::of`] return these colours, and leaves the style of `context` as it is.
    #[doc(hidden)]
    pub fn store(self, context: &egui::Context) {
        context.data_mut(|data| data.insert_temp(colors_id(), self));
    }
}

/// The built-in dark or light theme, from `assets/theme.json`.
#[doc(hidden)]
pub fn tokens(dark: bool) -> &'static Theme {
    static THEMES: LazyLock<[Theme; 2]> = LazyLock::new(|| {
        let json = include_str!("../../../assets/theme.json");
        let all: BTreeMap<&str, BTreeMap<String, String>> =
            serde_json::from_str(json).expect("assets/theme.json is valid");
        [(false, "light"), (true, "dark")]
            .map(|(dark, name)| Theme { dark, colors: all[name].clone() })
    });
    &THEMES[usize::from(dark)]
}

/// A semi-bold font, for titles.
pub fn bold(size: f32) -> FontId {
    FontId::new(size, fonts::BOLD.clone())
}

/// Sets the style of `context` from `theme`.
#[doc(hidden)]
pub fn apply(context: &egui::Context, theme: &Theme) {
    let colors = Colors::from_wire(theme);
    let mode = egui::Theme::from_dark_mode(theme.dark);
    let mut style = mode.default_style();
    style.text_styles = BTreeMap::from([
        (TextStyle::Small, FontId::proportional(11.0)),
        (TextStyle::Body, FontId::proportional(12.0)),
        (TextStyle::Button, FontId::proportional(12.0)),
        (TextStyle::Heading, bold(16.0)),
        (TextStyle::Monospace, FontId::new(11.5, FontFamily::Monospace)),
    ]);
    style.interaction.selectable_labels = false;
    let spacing = &mut style.spacing;
    spacing.item_spacing = vec2(SPACING, SPACING);
    spacing.button_padding = vec2(SPACING, 4.0);
    spacing.interact_size.y = ROW_HEIGHT;
    spacing.window_margin = Margin::same(PADDING as i8);
    spacing.menu_margin = Margin::same(6);
    spacing.icon_spacing = 6.0;
    spacing.tooltip_width = 380.0;
    spacing.combo_height = 320.0;
    spacing.scroll.bar_width = 6.0;
    apply_colors(&mut style.visuals, &colors);
    context.set_style_of(mode, style);
    context.set_theme(mode);
    context.replace_widget_theme(FlatButtons { outline: colors.outline });
    colors.store(context);
}

/// Removes the outline from buttons. egui has one outline for all controls, but the text of a
/// button is enough to identify it.
struct FlatButtons {
    outline: Color32,
}

impl StyleProvider<ButtonStyle> for FlatButtons {
    fn style(&mut self, arguments: &StyleArgs<'_>) -> ButtonStyle {
        let mut style: ButtonStyle = DefaultStyle.style(arguments);
        let frame = &mut style.atom_layout.frame;
        if frame.stroke.color == self.outline {
            frame.inner_margin += frame.stroke.width as i8;
            frame.stroke = Stroke::NONE;
        }
        style
    }
}

fn apply_colors(visuals: &mut egui::Visuals, colors: &Colors) {
    let widgets = &mut visuals.widgets;
    let edge = Stroke::new(1.0, colors.outline);
    for (widget, fill, text, outline) in [
        (&mut widgets.noninteractive, colors.surface, colors.text, Stroke::new(1.0, colors.border)),
        (&mut widgets.inactive, colors.control, colors.text, edge),
        (&mut widgets.hovered, colors.control_hover, colors.text_strong, edge),
        (&mut widgets.open, colors.control_hover, colors.text_strong, Stroke::NONE),
        // egui draws the keyboard focus as "active".
        (
            &mut widgets.active,
            colors.control_hover,
            colors.text_strong,
            Stroke::new(1.0, colors.accent),
        ),
    ] {
        widget.bg_fill = fill;
        widget.weak_bg_fill = fill;
        widget.bg_stroke = outline;
        widget.fg_stroke = Stroke::new(1.2, text);
        widget.corner_radius = CornerRadius::same(RADIUS);
        widget.expansion = 0.0;
    }
    visuals.weak_text_color = Some(colors.text_subdued);
    visuals.selection.bg_fill = colors.accent_soft;
    visuals.selection.stroke = Stroke::new(1.0, colors.accent);
    visuals.text_cursor.stroke = Stroke::new(1.5, colors.accent);
    visuals.hyperlink_color = colors.accent;
    visuals.warn_fg_color = colors.warning;
    visuals.error_fg_color = colors.danger;
    visuals.panel_fill = colors.surface;
    visuals.window_fill = colors.surface_raised;
    visuals.faint_bg_color = colors.surface_raised;
    visuals.extreme_bg_color = colors.surface_sunken;
    #[cfg(not(feature = "egui-0-38"))]
    let code_background = &mut visuals.code_bg_color;
    #[cfg(feature = "egui-0-38")]
    let code_background = &mut visuals.code.bg_color;
    *code_background = colors.surface_sunken;
    visuals.text_edit_bg_color = Some(colors.surface_sunken);
    visuals.window_stroke = Stroke::NONE;
    visuals.window_corner_radius = CornerRadius::same(WINDOW_RADIUS);
    visuals.menu_corner_radius = CornerRadius::same(WINDOW_RADIUS);
    visuals.popup_shadow = Shadow { offset: [0, 4], blur: 18, spread: 1, color: colors.shadow };
    visuals.window_shadow = visuals.popup_shadow;
    visuals.indent_has_left_vline = false;
    visuals.slider_trailing_fill = true;
}

#[cfg(test)]
mod tests {
    use super::*;

    fn contrast(a: Color32, b: Color32) -> f32 {
        let luminance = |color: Color32| {
            let linear = egui::Rgba::from(color);
            0.2126 * linear.r() + 0.7152 * linear.g() + 0.0722 * linear.b()
        };
        let a = luminance(a);
        let b = luminance(b);
        (a.max(b) + 0.05) / (a.min(b) + 0.05)
    }

    #[test]
    fn text_meets_wcag_aa_on_every_background() {
        for c in [false, true].map(|dark| Colors::from_wire(tokens(dark))) {
            let backgrounds = [
                c.surface,
                c.surface_sunken,
                c.surface_raised,
                c.control,
                c.control_hover,
                c.accent_soft,
            ];
            for text in
                [c.text_subdued, c.text, c.text_strong, c.accent, c.success, c.warning, c.danger]
            {
                for background in backgrounds {
                    assert!(contrast(text, background) >= 4.5, "{text:?} on {background:?}");
                }
            }
            assert!(contrast(c.on_accent, c.accent_fill) >= 4.5);
        }
    }

    #[test]
    fn the_edge_of_a_control_meets_wcag_aa_in_every_state() {
        for c in [false, true].map(|dark| Colors::from_wire(tokens(dark))) {
            let mut visuals = egui::Visuals::default();
            apply_colors(&mut visuals, &c);
            let egui::style::Widgets { inactive, hovered, active, .. } = visuals.widgets;
            for edge in [inactive, hovered, active].map(|state| state.bg_stroke) {
                for around in
                    [c.surface, c.surface_sunken, c.surface_raised, c.control, c.accent_soft]
                {
                    assert!(edge.width >= 1.0 && contrast(edge.color, around) >= 3.0, "{around:?}");
                }
            }
        }
    }
}
