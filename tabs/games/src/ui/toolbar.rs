//! The toolbar: search, filters, sorting and layout.

use super::align::align_right;
use super::drop_down::drop_down;
use super::filters;
use super::focus::SEARCH;
use super::intent::Intent;
use super::view_state::ViewState;
use crate::library::LibrarySnapshot;
use crate::search::{Column, Sort};
use egui::{Id, Key, Ui};
use tab_sdk::prelude::*;

/// The width of the sort menu and the buttons at the right.
const END_WIDTH: f32 = 380.0;
/// If the search field would be narrower than this, the filters move to their own row.
const MIN_SEARCH_WIDTH: f32 = 150.0;
/// Below this width, the sort menu also moves to its own row.
const NARROW_WIDTH: f32 = 540.0;

pub fn show(
    ui: &mut Ui,
    view: &mut ViewState,
    snapshot: &LibrarySnapshot,
    intents: &mut Vec<Intent>,
) {
    let available = ui.available_width() - END_WIDTH - filters::primary_width(view, snapshot);
    let one_row = available >= MIN_SEARCH_WIDTH;
    let narrow = ui.available_width() < NARROW_WIDTH;
    ui.horizontal(|ui| {
        let beside = if narrow { 250.0 } else { 420.0 };
        let width = if one_row {
            available.min(220.0)
        } else {
            (ui.available_width() - beside).clamp(80.0, 320.0)
        };
        let search = widgets::search_field(ui, SEARCH, &mut view.filter.text, width);
        ui.data_mut(|data| data.insert_temp(Id::unique(SEARCH), search.id));
        let pressed = |key| ui.input(|input| input.key_pressed(key));
        if search.lost_focus() && (pressed(Key::Enter) || pressed(Key::Escape))
            || search.has_focus() && pressed(Key::ArrowDown)
        {
            intents.push(Intent::FocusGames);
        }
        if one_row {
            filters::show_primary(ui, view, snapshot, intents);
        }
        align_right(ui, |ui| {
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
        ui.horizontal_wrapped(|ui| filters::show_primary(ui, view, snapshot, intents));
    }
    if filters::extra_is_open(view) {
        ui.horizontal_wrapped(|ui| filters::show_extra(ui, view, snapshot));
    }
    if narrow {
        ui.horizontal(|ui| sorting(ui, &mut view.sort));
    }
}

fn sorting(ui: &mut Ui, sort: &mut Sort) {
    let chosen = Column::ALL.iter().position(|column| *column == sort.column);
    let names = Column::ALL.map(Column::name);
    if let Some(index) = drop_down(ui, "Sort order", sort.column.name().into(), &names, chosen)
        && Some(index) != chosen
    {
        *sort = Sort { column: Column::ALL[index], reversed: false };
    }
    ui.add_space(-6.0);
    let icon = if sort.is_ascending() { "arrow-up-narrow-wide" } else { "arrow-down-wide-narrow" };
    if widgets::icon_button(ui, icon, "Reverse the order").clicked() {
        sort.reversed = !sort.reversed;
    }
}

fn layout(ui: &mut Ui, view: &mut ViewState) {
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        for (table, icon, name) in [(false, "layout-grid", "Cover grid"), (true, "list", "Table")] {
            if widgets::icon_toggle(ui, &mut (view.table == table), icon, name).clicked() {
                view.table = table;
            }
        }
        if widgets::icon_toggle(ui, &mut !view.details_closed, "panel-right", "Details pane")
            .clicked()
        {
            view.details_closed = !view.details_closed;
        }
    });
}
