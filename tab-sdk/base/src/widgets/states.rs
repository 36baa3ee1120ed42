//! The empty, loading and error states of a view, and inline notices.

use super::{
    icons::{paint_icon, show_icon},
    layout::heading,
    screen_reader::announce,
};
use crate::{
    services::Level,
    theme::{Colors, RADIUS, SPACING},
};
use egui::{Color32, Label, Rect, Response, Sense, Ui, UiBuilder, vec2};

/// Fills the view with an icon, a title, what to do next, and a row of buttons.
pub fn empty_state(
    ui: &mut Ui,
    icon: &str,
    title: &str,
    text: &str,
    buttons: impl FnOnce(&mut Ui),
) {
    show_message(ui, icon, Colors::of(ui).text_subdued, title, text, buttons);
}

/// An [`empty_state`] for a failure. `text` should name the cause and the remedy.
pub fn error_state(ui: &mut Ui, title: &str, text: &str, buttons: impl FnOnce(&mut Ui)) {
    show_message(ui, "triangle-alert", Colors::of(ui).danger, title, text, buttons);
}

/// Fills the view with a spinner, and `text` to say what is loading.
pub fn loading_state(ui: &mut Ui, text: &str) {
    centered(ui, |ui| {
        ui.add(egui::Spinner::new().size(20.0).color(Colors::of(ui).text_subdued))
            .accessible_name(text);
        ui.weak(text);
    });
}

/// The icon and colour that stand for a level.
pub fn level_icon(level: Level, colors: &Colors) -> (&'static str, Color32) {
    match level {
        Level::Info => ("info", colors.accent),
        Level::Warning => ("triangle-alert", colors.warning),
        Level::Error => ("circle-x", colors.danger),
    }
}

/// A tinted line of advice or warning within a page.
pub fn notice(ui: &mut Ui, level: Level, text: &str) -> Response {
    notice_frame(ui, level, |ui| announce(&ui.add(Label::new(text).wrap()))).response
}

/// A warning that a permission is missing, with the link "Change access", whose response it returns.
///
/// On a click, open the tab `shell/Plugins` with your plugin's id as the location.
pub fn access_notice(ui: &mut Ui, text: &str) -> Response {
    let contents = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing.y = 4.0;
        announce(&ui.add(Label::new(text).wrap()));
        ui.link("Change access")
    };
    notice_frame(ui, Level::Warning, |ui| ui.vertical(contents).inner).inner
}

fn notice_frame<R>(
    ui: &mut Ui,
    level: Level,
    contents: impl FnOnce(&mut Ui) -> R,
) -> egui::InnerResponse<R> {
    let (icon, color) = level_icon(level, &Colors::of(ui));
    let frame = egui::Frame::NONE.fill(color.gamma_multiply(0.1)).corner_radius(RADIUS);
    frame.inner_margin(SPACING).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.spacing_mut().interact_size.y = 0.0;
        let row = ui.horizontal_top(|ui| {
            show_icon(ui, icon, color);
            contents(ui)
        });
        row.inner
    })
}

fn show_message(
    ui: &mut Ui,
    icon: &str,
    color: Color32,
    title: &str,
    text: &str,
    buttons: impl FnOnce(&mut Ui),
) {
    centered(ui, |ui| {
        if !icon.is_empty() {
            let (rect, _) = ui.allocate_exact_size(vec2(48.0, 48.0), Sense::hover());
            ui.painter().rect_filled(rect, 12, color.gamma_multiply(0.1));
            paint_icon(ui.painter(), rect.center(), icon, 24.0, color);
        }
        announce(&heading(ui, title));
        announce(&ui.weak(text));
        ui.add_space(4.0);
        centered_row(ui, buttons);
    });
}

fn centered_row(ui: &mut Ui, buttons: impl FnOnce(&mut Ui)) {
    // egui cannot centre a row before it has been laid out, so the last frame's width is used.
    let id = ui.make_persistent_id("state buttons");
    let available = ui.available_rect_before_wrap();
    let last_width = ui.data(|data| data.get_temp::<f32>(id));
    let left = (available.center().x - last_width.unwrap_or(0.0) / 2.0).max(available.left());
    let row = Rect::from_min_size(
        [left, available.top()].into(),
        vec2(available.width(), crate::theme::ROW_HEIGHT),
    );
    let layout = egui::Layout::left_to_right(egui::Align::Center).with_main_wrap(true);
    let width = ui
        .scope_builder(UiBuilder::new().max_rect(row).layout(layout), buttons)
        .response
        .rect
        .width();
    if last_width.is_none_or(|last_width| (last_width - width).abs() > 0.5) {
        ui.data_mut(|data| data.insert_temp(id, width));
        ui.request_discard("centring buttons");
    }
}

/// Shows `contents` in a centred column, which scrolls unless it is already in a scroll area.
fn centered(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    let area = egui::ScrollArea::vertical().id_salt(ui.next_auto_id()).auto_shrink([false, true]);
    if ui.stack().contained_in(egui::UiKind::ScrollArea) {
        column(ui, contents);
    } else {
        area.show(ui, |ui| column(ui, contents));
    }
}

fn column(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    let available = ui.available_rect_before_wrap();
    let width = (available.width() - 2.0 * SPACING).clamp(0.0, 440.0);
    let top = available.top() + ((available.height().min(1200.0) - 200.0) * 0.38).max(SPACING);
    let column =
        Rect::from_min_size([available.center().x - width / 2.0, top].into(), vec2(width, 0.0));
    let layout = egui::Layout::top_down(egui::Align::Center);
    ui.scope_builder(UiBuilder::new().max_rect(column).layout(layout), contents);
}
