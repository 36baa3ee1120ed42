//! Search, filters, sorting and layout.

use super::align::at_end;
use super::focus::SEARCH;
use super::intent::Intent;
use super::view::View;
use crate::library::Shelf;
use crate::search::{Column, Sort};
use egui::{Button, ComboBox, Id, Key, Ui};
use tab_sdk::prelude::*;

/// Below this width, the filters get a row of their own.
const ONE_ROW_WIDTH: f32 = 1060.0;

/// Below this width, so does the sorting.
const NARROW_WIDTH: f32 = 540.0;

pub fn show(ui: &mut Ui, view: &mut View, shelf: &Shelf, intents: &mut Vec<Intent>) {
    let one_row = ui.available_width() >= ONE_ROW_WIDTH;
    let narrow = ui.available_width() < NARROW_WIDTH;
    ui.horizontal(|ui| {
        let beside = if narrow { 250.0 } else { 420.0 };
        let width =
            if one_row { 220.0 } else { (ui.available_width() - beside).clamp(80.0, 320.0) };
        let search = widgets::search_field(ui, SEARCH, &mut view.filter.text, width);
        ui.data_mut(|data| data.insert_temp(Id::unique(SEARCH), search.id));
        let pressed = |key| ui.input(|input| input.key_pressed(key));
        if search.lost_focus() && (pressed(Key::Enter) || pressed(Key::Escape))
            || search.has_focus() && pressed(Key::ArrowDown)
        {
            intents.push(Intent::FocusGames);
        }
        if one_row {
            filters(ui, view, shelf);
        }
        at_end(ui, |ui| {
            if !narrow {
                sorting(ui, &mut view.sort);
            }
            layout(ui, view);
            if widgets::icon_button(ui, "refresh-cw", "Scan for games").clicked() {
                intents.push(Intent::Scan);
            }
            if widgets::button(ui, "plus", "Add game").clicked() {
                intents.push(Intent::Add);
            }
        });
    });
    if !one_row {
        ui.horizontal_wrapped(|ui| filters(ui, view, shelf));
    }
    if narrow {
        ui.horizontal(|ui| sorting(ui, &mut view.sort));
    }
}

fn filters(ui: &mut Ui, view: &mut View, shelf: &Shelf) {
    let filter = &mut view.filter;
    choice(ui, "Source", "All sources", &mut filter.source, &shelf.sources);
    if !shelf.tags.is_empty() || filter.tag.is_some() {
        choice(ui, "Tag", "All tags", &mut filter.tag, &shelf.tags);
    }
    let any_hidden = shelf.hidden > 0 || filter.hidden;
    let mut toggle = |on: &mut bool, text: &str| {
        *on ^=
            ui.add(Button::selectable(*on, text)).accessible_name(format!("{text} only")).clicked();
    };
    toggle(&mut filter.installed, "Installed");
    toggle(&mut filter.favourite, "Favourites");
    if any_hidden {
        toggle(&mut filter.hidden, "Hidden");
    }
}

fn choice(ui: &mut Ui, name: &str, all: &str, chosen: &mut Option<String>, choices: &[String]) {
    let text = match chosen {
        Some(chosen) => egui::RichText::new(&*chosen).color(Colors::of(ui).accent),
        None => all.into(),
    };
    let choices = choices.iter().map(|choice| (Some(choice.clone()), &**choice));
    drop_down(
        ui,
        &format!("{name} filter"),
        text,
        chosen,
        [(None, all)].into_iter().chain(choices),
    );
}

fn drop_down<'a, T: PartialEq>(
    ui: &mut Ui,
    name: &str,
    text: egui::RichText,
    value: &mut T,
    choices: impl Iterator<Item = (T, &'a str)>,
) {
    ui.allocate_ui(egui::vec2(116.0, ui.spacing().interact_size.y), |ui| {
        let chevron = |ui: &Ui, rect: egui::Rect, visuals: &egui::style::WidgetVisuals, _| {
            widgets::paint_icon(
                ui.painter(),
                rect.center(),
                "chevron-down",
                13.0,
                visuals.text_color(),
            );
        };
        let menu =
            ComboBox::from_id_salt(name).selected_text(text).width(116.0).icon(chevron).truncate();
        let shown = menu.show_ui(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            let mut chose = false;
            for (choice, text) in choices {
                let item = ui.selectable_value(value, choice, text);
                if item.gained_focus() {
                    item.scroll_to_me(None);
                }
                chose |= item.clicked();
            }
            chose
        });
        // egui closes the menu only for the pointer, and leaves the keyboard nowhere.
        if shown.inner == Some(true) {
            egui::Popup::close_all(ui);
            shown.response.request_focus();
        }
        shown.response.accessible_name(name);
    });
}

fn sorting(ui: &mut Ui, sort: &mut Sort) {
    let before = sort.column;
    drop_down(
        ui,
        "Sort order",
        before.name().into(),
        &mut sort.column,
        Column::ALL.into_iter().map(|column| (column, column.name())),
    );
    sort.reversed &= sort.column == before;
    ui.add_space(-6.0);
    let icon = if sort.is_ascending() { "arrow-up-narrow-wide" } else { "arrow-down-wide-narrow" };
    sort.reversed ^= widgets::icon_button(ui, icon, "Reverse the order").clicked();
}

fn layout(ui: &mut Ui, view: &mut View) {
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        for (table, icon, name) in [(false, "layout-grid", "Cover grid"), (true, "list", "Table")] {
            if widgets::icon_toggle(ui, &mut (view.table == table), icon, name).clicked() {
                view.table = table;
            }
        }
        view.details_closed ^=
            widgets::icon_toggle(ui, &mut !view.details_closed, "panel-right", "Details pane")
                .clicked();
    });
}
