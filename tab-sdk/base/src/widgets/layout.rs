//! Headings, cards, badges, list rows and labelled properties.

use crate::theme::{self, Colors, PADDING, RADIUS, ROW_HEIGHT, SPACING, WINDOW_RADIUS};
use egui::{
    Align, Color32, Frame, InnerResponse, Layout, Response, RichText, Role, Sense, Stroke, Ui,
    UiBuilder, WidgetInfo, vec2,
};

const LABEL_COLUMN: f32 = 104.0;
/// If less width than this is left beside a label, the value goes below the label.
const VALUE_COLUMN: f32 = 120.0;

/// The id of a property's label. It is stored under the id of the value's `Ui`, so that a widget
/// there can use the label as its accessible name.
#[derive(Clone, Copy)]
pub(super) struct PropertyLabel(pub egui::Id);

pub(super) fn focus_ring(response: &Response) -> Stroke {
    if response.has_focus() {
        Stroke::new(1.0, Colors::of(&response.ctx).accent)
    } else {
        Stroke::NONE
    }
}

/// The title of a page or a pane.
pub fn heading(ui: &mut Ui, text: &str) -> Response {
    ui.label(RichText::new(text).heading().color(Colors::of(ui).text_strong))
}

/// The title of a group within a page, with space above it.
pub fn section(ui: &mut Ui, text: &str) -> Response {
    ui.add_space(SPACING);
    ui.label(RichText::new(text).font(theme::bold(12.0)).color(Colors::of(ui).text_strong))
}

/// A raised box that fills the available width.
pub fn card<R>(ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> R) -> InnerResponse<R> {
    let colors = Colors::of(ui);
    // In the light theme a card needs a border to stand out. In the dark theme the fill is enough.
    let edge = if ui.visuals().dark_mode { colors.surface_raised } else { colors.border };
    let frame = Frame::NONE.fill(colors.surface_raised).stroke((1.0, edge));
    frame.corner_radius(WINDOW_RADIUS).inner_margin(PADDING).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.with_layout(Layout::top_down(Align::Min), contents).inner
    })
}

/// A short status in a tinted pill. Take `color` from [`Colors`].
pub fn badge(ui: &mut Ui, text: &str, color: Color32) -> Response {
    let galley = ui.painter().layout_no_wrap(text.into(), egui::FontId::proportional(11.0), color);
    let (rect, response) =
        ui.allocate_exact_size(vec2(galley.size().x + 12.0, 18.0), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, text));
    ui.painter().rect_filled(rect, RADIUS, color.gamma_multiply(0.1));
    ui.painter().galley(rect.center() - galley.size() / 2.0, galley, color);
    response
}

/// A clickable row, [`ROW_HEIGHT`] high, highlighted across its whole width.
///
/// `contents` is laid out left to right, and its text is cut off at the end of the row. Set the
/// vertical item spacing to zero for a list of them.
pub fn list_row(
    ui: &mut Ui,
    name: &str,
    selected: bool,
    contents: impl FnOnce(&mut Ui),
) -> Response {
    let (rect, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::ListBoxOption, ui.is_enabled(), name));
    ui.accesskit_node_builder(response.id, |node| node.set_selected(selected));
    if response.gained_focus() {
        response.scroll_to_me(None);
    }
    if ui.is_rect_visible(rect) {
        let colors = Colors::of(ui);
        let fill = match (selected, response.contains_pointer()) {
            (true, _) => colors.accent_soft,
            (false, true) => colors.control,
            (false, false) => Color32::TRANSPARENT,
        };
        ui.painter().rect(rect, RADIUS, fill, focus_ring(&response), egui::StrokeKind::Inside);
    }
    let inside = UiBuilder::new().max_rect(rect.shrink2(vec2(SPACING, 0.0)));
    let mut row = ui.new_child(inside.layout(Layout::left_to_right(Align::Center)));
    row.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
    row.shrink_clip_rect(rect);
    contents(&mut row);
    response
}

/// A label in the column that all properties share, with `contents` beside it, or below it in a
/// narrow pane.
pub fn property<R>(ui: &mut Ui, label: &str, contents: impl FnOnce(&mut Ui) -> R) -> R {
    // Both sides wrap, since egui places wrapping text a little higher than other text.
    let centered = Layout::left_to_right(Align::Center).with_main_wrap(true);
    let row = |ui: &mut Ui| {
        let label = ui.allocate_ui_with_layout(vec2(LABEL_COLUMN, ROW_HEIGHT), centered, |ui| {
            ui.set_min_size(vec2(LABEL_COLUMN, ROW_HEIGHT));
            ui.weak(label).id
        });
        let size = vec2(ui.available_width(), ROW_HEIGHT);
        let value = |ui: &mut Ui| {
            ui.data_mut(|data| data.insert_temp(ui.unique_id(), PropertyLabel(label.inner)));
            contents(ui)
        };
        ui.allocate_ui_with_layout(size, centered, value).inner
    };
    if ui.available_width() < LABEL_COLUMN + VALUE_COLUMN && !ui.is_sizing_pass() {
        ui.vertical(row).inner
    } else {
        ui.horizontal_top(row).inner
    }
}
