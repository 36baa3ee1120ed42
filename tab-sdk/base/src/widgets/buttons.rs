//! Buttons, and a segmented control.

use super::{
    icons::{ICON_SIZE, icon, paint_icon},
    layout::{PropertyLabel, focus_ring},
};
use crate::theme::{Colors, RADIUS, ROW_HEIGHT};
use egui::{Button, Color32, Response, RichText, Ui, vec2};

fn labelled_button(icon_name: &str, text: &str, color: Option<Color32>) -> Button<'static> {
    let colored = |text: RichText| match color {
        Some(color) => text.color(color),
        None => text,
    };
    if icon_name.is_empty() {
        Button::new(colored(text.into()))
    } else {
        Button::new((colored(icon(icon_name)), colored(text.into())))
    }
}

/// An ordinary button.
pub fn button(ui: &mut Ui, icon: &str, text: &str) -> Response {
    ui.add(labelled_button(icon, text, None)).accessible_name(text)
}

/// The button for a view's main action. A view has at most one.
pub fn primary_button(ui: &mut Ui, icon: &str, text: &str) -> Response {
    let colors = Colors::of(ui);
    let saved = ui.style().clone();
    let widgets = &mut ui.visuals_mut().widgets;
    widgets.inactive.weak_bg_fill = colors.accent_fill;
    widgets.noninteractive.weak_bg_fill = colors.accent_fill;
    widgets.hovered.weak_bg_fill = colors.accent_fill.lerp_to_gamma(colors.on_accent, 0.08);
    widgets.active.weak_bg_fill = widgets.hovered.weak_bg_fill;
    widgets.active.bg_stroke.color = colors.text_strong;
    let response = ui.add(labelled_button(icon, text, Some(colors.on_accent)));
    ui.set_style(saved);
    response.accessible_name(text)
}

/// A button that destroys something.
pub fn danger_button(ui: &mut Ui, icon: &str, text: &str) -> Response {
    ui.add(labelled_button(icon, text, Some(Colors::of(ui).danger))).accessible_name(text)
}

/// A flat, square button. `name` is its tooltip and its accessible name.
pub fn icon_button(ui: &mut Ui, icon: &str, name: &str) -> Response {
    square_button(ui, icon, name, None)
}

/// An [`icon_button`] that is on or off.
pub fn icon_toggle(ui: &mut Ui, on: &mut bool, icon: &str, name: &str) -> Response {
    let mut response = square_button(ui, icon, name, Some(*on));
    if response.clicked() {
        *on = !*on;
        response.mark_changed();
    }
    response
}

/// `on` is the state of a toggle, and `None` for an ordinary button.
fn square_button(ui: &mut Ui, icon: &str, name: &str, on: Option<bool>) -> Response {
    let (rect, response) =
        ui.allocate_exact_size(vec2(ROW_HEIGHT, ROW_HEIGHT), egui::Sense::click());
    response.widget_info(|| match on {
        Some(on) => egui::WidgetInfo::selected(egui::Role::Button, ui.is_enabled(), on, name),
        None => egui::WidgetInfo::labeled(egui::Role::Button, ui.is_enabled(), name),
    });
    let colors = Colors::of(ui);
    let (fill, color) = match (on, response.hovered()) {
        (Some(true), _) => (colors.accent_soft, colors.accent),
        (_, true) => (colors.control_hover, colors.text_strong),
        _ => (Color32::TRANSPARENT, colors.text_subdued),
    };
    ui.painter().rect(rect, RADIUS, fill, focus_ring(&response), egui::StrokeKind::Inside);
    paint_icon(ui.painter(), rect.center(), icon, ICON_SIZE, color);
    response.on_hover_text(name)
}

/// A row of choices of which one is selected. The response tells whether it changed.
pub fn segmented<T: PartialEq + Clone>(
    ui: &mut Ui,
    value: &mut T,
    choices: &[(T, &str)],
) -> Response {
    let mut changed = false;
    let mut row = ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        let mut choices: Vec<_> = choices.iter().collect();
        if ui.layout().prefer_right_to_left() {
            choices.reverse();
        }
        for (choice, text) in choices {
            let button = ui.add(Button::selectable(value == choice, *text));
            ui.accesskit_node_builder(button.id, |node| node.set_role(egui::Role::RadioButton));
            if button.clicked() && value != choice {
                *value = choice.clone();
                changed = true;
            }
        }
    });
    let label = ui.data(|data| data.get_temp::<PropertyLabel>(ui.unique_id()));
    ui.accesskit_node_builder(row.response.id, |node| {
        node.set_role(egui::Role::RadioGroup);
        if let Some(label) = label {
            node.push_labelled_by(label.0.accesskit_id());
        }
    });
    if changed {
        row.response.mark_changed();
    }
    row.response
}
