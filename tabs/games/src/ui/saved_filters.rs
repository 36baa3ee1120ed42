//! The toolbar's menu of saved filters.

use super::intent::Intent;
use super::keys;
use crate::search::Filter;
use crate::store::SavedFilter;
use egui::{Button, Popup, ScrollArea, Ui};
use tab_sdk::prelude::*;
use tab_sdk::theme::ROW_HEIGHT;

const WIDTH: f32 = 230.0;
const MAX_HEIGHT: f32 = 12.0 * ROW_HEIGHT;

pub fn menu(ui: &mut Ui, filter: &mut Filter, saved: &[SavedFilter], intents: &mut Vec<Intent>) {
    let button = widgets::icon_button(ui, "bookmark", "Saved filters");
    Popup::menu(&button).show(|ui| {
        ui.set_width(WIDTH);
        ui.spacing_mut().item_spacing.y = 0.0;
        ScrollArea::vertical().max_height(MAX_HEIGHT).min_scrolled_height(MAX_HEIGHT).show(
            ui,
            |ui| {
                for entry in saved {
                    if choice(ui, entry, filter) {
                        intents.push(Intent::FocusGames);
                    }
                }
            },
        );
        if !saved.is_empty() {
            ui.separator();
        }
        let is_filtered = *filter != Filter::default();
        let text = if saved.is_empty() { "Save this filter" } else { "Save or edit filters" };
        let save = Button::new((widgets::icon("bookmark-plus"), text))
            .shortcut_text(ui.format_shortcut(&keys::SAVE_FILTER));
        if ui.add(save).accessible_name(text).clicked() {
            intents.push(Intent::ShowSavedFilters);
            ui.close();
        }
        let text = "Clear the filters";
        if ui
            .add_enabled(is_filtered, Button::new((widgets::icon("x"), text)))
            .accessible_name(text)
            .clicked()
        {
            *filter = Filter::default();
            intents.push(Intent::FocusGames);
            ui.close();
        }
    });
}

/// Returns whether the user applied this filter.
fn choice(ui: &mut Ui, entry: &SavedFilter, filter: &mut Filter) -> bool {
    let stored: Option<Filter> = serde_json::from_str(&entry.filter).ok();
    let button = Button::selectable(stored.as_ref() == Some(filter), &entry.name).truncate();
    let item = ui
        .add_enabled(stored.is_some(), button)
        .on_disabled_hover_text("This filter cannot be read. Replace or delete it.");
    if item.gained_focus() {
        item.scroll_to_me(None);
    }
    if item.clicked()
        && let Some(stored) = stored
    {
        *filter = stored;
        ui.close();
    }
    item.clicked()
}
