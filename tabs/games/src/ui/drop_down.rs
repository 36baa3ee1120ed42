//! A drop-down menu. A long menu can be searched, and draws only its visible rows.

use egui::{Button, ComboBox, Key, PopupCloseBehavior, RichText, ScrollArea, Ui};
use tab_sdk::prelude::*;
use tab_sdk::theme::ROW_HEIGHT;

pub const WIDTH: f32 = 132.0;
const LONG_WIDTH: f32 = 220.0;
/// More choices than this get a search field.
const ROWS: usize = 12;

/// Draws the menu. Returns the index that was chosen in this frame, if any.
pub fn drop_down(
    ui: &mut Ui,
    name: &str,
    text: RichText,
    choices: &[&str],
    current: Option<usize>,
) -> Option<usize> {
    let chevron = |ui: &Ui, rect: egui::Rect, visuals: &egui::style::WidgetVisuals, _| {
        widgets::paint_icon(
            ui.painter(),
            rect.center(),
            "chevron-down",
            13.0,
            visuals.text_color(),
        );
    };
    let menu = ComboBox::from_id_salt(name)
        .selected_text(text)
        .width(WIDTH)
        .height((ROWS + 2) as f32 * ROW_HEIGHT)
        .icon(chevron)
        .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
        .truncate();
    let typed_id = ui.make_persistent_id((name, "typed"));
    let mut typed: String = ui.data_mut(|data| data.remove_temp(typed_id)).unwrap_or_default();
    let size = egui::vec2(WIDTH, ui.spacing().interact_size.y);
    let shown = ui
        .allocate_ui(size, |ui| menu.show_ui(ui, |ui| list(ui, choices, current, &mut typed)))
        .inner;
    match shown.inner {
        // egui drops the keyboard focus when a menu closes, so return it to the menu's button.
        Some(Some(_)) => {
            egui::Popup::close_all(ui);
            shown.response.request_focus();
        }
        Some(None) => drop(ui.data_mut(|data| data.insert_temp(typed_id, typed))),
        None => {}
    }
    shown.response.accessible_name(name);
    shown.inner.flatten()
}

fn list(
    ui: &mut Ui,
    choices: &[&str],
    current: Option<usize>,
    typed: &mut String,
) -> Option<usize> {
    if choices.len() <= ROWS {
        return rows(ui, 0..choices.len(), choices, current);
    }
    ui.set_width(LONG_WIDTH);
    let field = widgets::search_field(ui, "Find in the list", typed, f32::INFINITY);
    let entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
    let focused = ui.memory(|memory| memory.focused()).and_then(|id| ui.read_response(id));
    if focused.is_none_or(|widget| widget.layer_id != ui.layer_id()) {
        field.request_focus();
    }
    let wanted = typed.trim().to_lowercase();
    let fits =
        |index: &usize| wanted.is_empty() || choices[*index].to_lowercase().contains(&wanted);
    let matching: Vec<_> = (0..choices.len()).filter(fits).collect();
    if matching.is_empty() {
        ui.weak("Nothing fits.");
    }
    ui.spacing_mut().item_spacing.y = 0.0;
    let height = ROWS as f32 * ROW_HEIGHT;
    let area =
        ScrollArea::vertical().max_height(height).min_scrolled_height(height).auto_shrink(false);
    let shown = area.show_rows(ui, ROW_HEIGHT, matching.len(), |ui, visible| {
        rows(ui, matching[visible].iter().copied(), choices, current)
    });
    match shown.inner {
        None if entered => matching.first().copied(),
        clicked => clicked,
    }
}

fn rows(
    ui: &mut Ui,
    indices: impl Iterator<Item = usize>,
    choices: &[&str],
    current: Option<usize>,
) -> Option<usize> {
    ui.spacing_mut().item_spacing.y = 0.0;
    let mut chosen = None;
    for index in indices {
        let mut button = Button::selectable(current == Some(index), choices[index]);
        if choices.len() > ROWS {
            button = button.truncate();
        }
        let item = ui.add(button);
        if item.gained_focus() {
            item.scroll_to_me(None);
        }
        if item.clicked() {
            chosen = Some(index);
        }
    }
    chosen
}
