//! The toolbar's filters. A filter that no game could pass is not shown.

use super::drop_down::{self, drop_down};
use super::intent::Intent;
use super::saved_filters;
use super::view_state::ViewState;
use crate::formatting;
use crate::library::{Facet, LibrarySnapshot};
use crate::search::Filter;
use crate::store::Completion;
use egui::{Button, RichText, Ui};
use tab_sdk::prelude::*;
use tab_sdk::theme::SPACING;

const PRIMARY_FACETS: [Facet; 3] = [Facet::Source, Facet::Collection, Facet::Tag];
/// The filters in the second row, which "More filters" opens.
const EXTRA_FACETS: [Facet; 4] = [Facet::Genre, Facet::Developer, Facet::Year, Facet::Controller];

/// The greatest width that [`show_primary`] needs for one row.
pub fn primary_width(view: &mut ViewState, snapshot: &LibrarySnapshot) -> f32 {
    const TOGGLES: f32 = 297.0;
    let menus =
        PRIMARY_FACETS.into_iter().filter(|&facet| is_offered(facet, &mut view.filter, snapshot));
    menus.count() as f32 * (drop_down::WIDTH + SPACING) + TOGGLES
}

pub fn show_primary(
    ui: &mut Ui,
    view: &mut ViewState,
    snapshot: &LibrarySnapshot,
    intents: &mut Vec<Intent>,
) {
    for facet in PRIMARY_FACETS {
        facet_menu(ui, facet, &mut view.filter, snapshot);
    }
    let filter = &mut view.filter;
    let any_hidden = snapshot.hidden > 0 || filter.hidden;
    let mut toggle = |on: &mut bool, text: &str| {
        let button = ui.add(Button::selectable(*on, text));
        if button.accessible_name(format!("{text} only")).clicked() {
            *on = !*on;
        }
    };
    toggle(&mut filter.installed, "Installed");
    toggle(&mut filter.favourite, "Favourites");
    if any_hidden {
        toggle(&mut filter.hidden, "Hidden");
    }
    let mut open = extra_is_open(view);
    if widgets::icon_toggle(ui, &mut open, "sliders-horizontal", "More filters").clicked() {
        view.more_filters = open;
        // Clear the extra filters, so that none stays active while it is hidden.
        for facet in EXTRA_FACETS {
            *view.filter.choice(facet) = None;
        }
        view.filter.completion = None;
    }
    saved_filters::menu(ui, &mut view.filter, &snapshot.saved_filters, intents);
}

pub fn extra_is_open(view: &mut ViewState) -> bool {
    view.more_filters
        || view.filter.completion.is_some()
        || EXTRA_FACETS.iter().any(|&facet| view.filter.choice(facet).is_some())
}

pub fn show_extra(ui: &mut Ui, view: &mut ViewState, snapshot: &LibrarySnapshot) {
    completion_menu(ui, &mut view.filter.completion);
    for facet in EXTRA_FACETS {
        facet_menu(ui, facet, &mut view.filter, snapshot);
    }
}

fn completion_menu(ui: &mut Ui, chosen: &mut Option<Completion>) {
    let choices: Vec<_> = [None].into_iter().chain(Completion::ALL.map(Some)).collect();
    let name = |choice: Option<Completion>| choice.map_or("Any completion", formatting::completion);
    let names: Vec<_> = choices.iter().copied().map(name).collect();
    let mut text = RichText::new(name(*chosen));
    if chosen.is_some() {
        text = text.color(Colors::of(ui).accent);
    }
    let current = choices.iter().position(|choice| choice == chosen);
    if let Some(index) = drop_down(ui, "Completion filter", text, &names, current) {
        *chosen = choices[index];
    }
}

fn is_offered(facet: Facet, filter: &mut Filter, snapshot: &LibrarySnapshot) -> bool {
    !snapshot.groups(facet).is_empty() || filter.choice(facet).is_some()
}

fn facet_menu(ui: &mut Ui, facet: Facet, filter: &mut Filter, snapshot: &LibrarySnapshot) {
    if !is_offered(facet, filter, snapshot) {
        return;
    }
    let chosen = filter.choice(facet);
    let groups = snapshot.groups(facet);
    let (name, all) = match facet {
        Facet::Source => ("Source filter", "All sources"),
        Facet::Tag => ("Tag filter", "All tags"),
        Facet::Collection => ("Collection filter", "All collections"),
        Facet::Genre => ("Genre filter", "All genres"),
        Facet::Developer => ("Developer filter", "All developers"),
        Facet::Year => ("Year filter", "All years"),
        Facet::Controller => ("Controller filter", "Any controls"),
    };
    let names: Vec<_> = [all].into_iter().chain(groups.iter().map(|group| &*group.name)).collect();
    let (text, current) = match chosen {
        Some(chosen) => (
            RichText::new(&*chosen).color(Colors::of(ui).accent),
            names.iter().rposition(|name| name == chosen),
        ),
        None => (all.into(), Some(0)),
    };
    if let Some(index) = drop_down(ui, name, text, &names, current) {
        *chosen = if index == 0 { None } else { Some(names[index].into()) };
    }
}
