//! The toolbar's filters. One that no game could pass is left out.

use super::drop_down::{self, drop_down};
use super::view::View;
use crate::library::{Facet, Shelf};
use crate::search::Filter;
use egui::{Button, RichText, Ui};
use tab_sdk::prelude::*;
use tab_sdk::theme::SPACING;

const USUAL: [Facet; 3] = [Facet::Source, Facet::Collection, Facet::Tag];
/// Those that get a row of their own, on request.
const MORE: [Facet; 4] = [Facet::Genre, Facet::Developer, Facet::Year, Facet::Controller];

/// The most that [`usual`] takes in one row.
pub fn usual_width(view: &mut View, shelf: &Shelf) -> f32 {
    const TOGGLES: f32 = 265.0;
    let menus = USUAL.into_iter().filter(|&facet| is_offered(facet, &mut view.filter, shelf));
    menus.count() as f32 * (drop_down::WIDTH + SPACING) + TOGGLES
}

pub fn usual(ui: &mut Ui, view: &mut View, shelf: &Shelf) {
    for facet in USUAL {
        choice(ui, facet, &mut view.filter, shelf);
    }
    let filter = &mut view.filter;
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
    let mut open = shows_more(view);
    let is_useful = open || MORE.iter().any(|&facet| !shelf.groups(facet).is_empty());
    if is_useful
        && widgets::icon_toggle(ui, &mut open, "sliders-horizontal", "More filters").clicked()
    {
        view.more_filters = open;
        // A filter must not go on working out of sight.
        for facet in MORE {
            *view.filter.choice(facet) = None;
        }
    }
}

pub fn shows_more(view: &mut View) -> bool {
    view.more_filters || MORE.iter().any(|&facet| view.filter.choice(facet).is_some())
}

pub fn more(ui: &mut Ui, view: &mut View, shelf: &Shelf) {
    for facet in MORE {
        choice(ui, facet, &mut view.filter, shelf);
    }
}

fn is_offered(facet: Facet, filter: &mut Filter, shelf: &Shelf) -> bool {
    !shelf.groups(facet).is_empty() || filter.choice(facet).is_some()
}

fn choice(ui: &mut Ui, facet: Facet, filter: &mut Filter, shelf: &Shelf) {
    if !is_offered(facet, filter, shelf) {
        return;
    }
    let (chosen, groups) = (filter.choice(facet), shelf.groups(facet));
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
        *chosen = (index > 0).then(|| names[index].into());
    }
}
