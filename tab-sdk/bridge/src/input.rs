//! Converts a frame's input, except for its events.

use crate::geometry::{rect_from_wire, rect_to_wire};
use egui::{Pos2, RawInput, Rect, Theme, ViewportId, ViewportInfo};
use tab_protocol::input::{Input, Window};

/// The texture limit that egui is given while it sets up fonts. egui makes its font atlas as wide
/// as the limit, so a larger one can cost megabytes for one word.
const FONT_ATLAS_SIDE: usize = 4096;

/// Describes the window to a tab. `input` is the window's input, and `tab` is the tab's rectangle
/// in it.
pub fn window_to_wire(input: &RawInput, tab: Rect) -> Window {
    let viewport = input.viewport();
    Window {
        system_dark: input.system_theme.map(|theme| theme == Theme::Dark),
        monitor_size: viewport.monitor_size.map(Into::into),
        tab_rect: viewport.inner_rect.map(|inner| rect_to_wire(tab.translate(inner.min.to_vec2()))),
        maximized: viewport.maximized == Some(true),
        fullscreen: viewport.fullscreen == Some(true),
    }
}

/// Builds egui's input for a tab. The caller adds the events and the dropped files.
pub fn raw_input(input: &Input, title: &str) -> RawInput {
    let Window { system_dark, monitor_size, tab_rect, maximized, fullscreen } = input.window;
    let on_monitor = tab_rect.map(|rect| rect_from_wire(rect, Pos2::ZERO));
    let viewport = ViewportInfo {
        parent: None,
        title: Some(title.into()),
        events: Vec::new(),
        native_pixels_per_point: Some(input.pixels_per_point),
        monitor_size: monitor_size.map(Into::into),
        #[cfg(feature = "egui-0-38")]
        monitor_refresh_rate: None,
        inner_rect: on_monitor,
        outer_rect: on_monitor,
        maximized: Some(maximized),
        fullscreen: Some(fullscreen),
        focused: Some(input.focused),
        // A hidden tab is never drawn.
        minimized: Some(false),
        occluded: Some(false),
    };
    let hovered =
        |path: &String| egui::HoveredFile { path: Some(path.into()), mime: String::new() };
    RawInput {
        viewport_id: ViewportId::ROOT,
        viewports: [(ViewportId::ROOT, viewport)].into_iter().collect(),
        // The window keeps its tabs within the safe area.
        safe_area_insets: None,
        screen_rect: Some(Rect::from_min_size(Pos2::ZERO, input.size.into())),
        max_texture_side: Some(input.max_texture_side.min(FONT_ATLAS_SIDE)),
        time: Some(input.time),
        // As in eframe.
        predicted_dt: 1.0 / 60.0,
        events: Vec::new(),
        hovered_files: input.hovered_files.iter().map(hovered).collect(),
        dropped_files: Vec::new(),
        focused: input.focused,
        system_theme: system_dark.map(Theme::from_dark_mode),
    }
}
