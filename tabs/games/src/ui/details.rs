//! The selected game's pane.

use super::covers::Covers;
use super::intent::Intent;
use super::offers::{main_offer, offers, verb};
use super::{art, plot};
use crate::library::{Entry, Facet, Status, weeks};
use crate::store::Record;
use crate::{platform, wording};
use egui::{Label, RichText, Sense, Ui, vec2};
use tab_contracts::Launch;
use tab_sdk::prelude::*;
use tab_sdk::theme::{PADDING, ROW_HEIGHT};

const COVER_WIDTH: f32 = 96.0;
const WEEKS: usize = 12;

pub fn show(
    ui: &mut Ui,
    game: &Entry,
    running: bool,
    covers: &mut Covers,
    intents: &mut Vec<Intent>,
) {
    egui::ScrollArea::vertical().auto_shrink(false).content_margin(PADDING).show(ui, |ui| {
        header(ui, game, running, covers);
        ui.add_space(2.0);
        buttons(ui, game, running, intents);
        note(ui, game);
        ui.scope(|ui| facts(ui, game));
        badges(ui, game);
        history(ui, game);
        if !game.edits.notes.is_empty() {
            widgets::section(ui, "Notes");
            ui.add(Label::new(&game.edits.notes).selectable(true));
        }
        widgets::section(ui, if game.records.len() > 1 { "Sources" } else { "Source" });
        for record in &game.records {
            ui.push_id(record.id, |ui| widgets::card(ui, |ui| source(ui, game, record, intents)));
        }
        // egui does not follow the keyboard into the part that is scrolled away.
        let focused = ui.memory(|memory| memory.focused()).and_then(|id| ui.read_response(id));
        if let Some(widget) = focused
            .filter(|widget| widget.gained_focus() && ui.min_rect().contains_rect(widget.rect))
        {
            ui.scroll_to_rect(widget.rect, None);
        }
    });
}

fn note(ui: &mut Ui, game: &Entry) {
    if game.status == Status::Unavailable {
        let unreached = "The last scan could not reach this game. \
            Connect its drive and scan again; your edits are kept.";
        widgets::notice(ui, Level::Warning, game.note().unwrap_or(unreached));
    } else if let Some(note) = game.note() {
        widgets::notice(ui, Level::Info, note);
    }
}

fn facts(ui: &mut Ui, game: &Entry) {
    ui.spacing_mut().item_spacing.y = 0.0;
    let played = match game.playtime_minutes {
        0 => "None yet".into(),
        minutes => wording::playtime(minutes),
    };
    let last_played = match game.last_played {
        Some(time) => wording::day(time),
        None if game.playtime_minutes > 0 => "Unknown".into(),
        None => "Never".into(),
    };
    let names = |facet: Facet| facet.names(game).join(", ");
    let rows = [
        ("Play time", played),
        ("Last played", last_played),
        ("Added", wording::day(game.edits.added)),
        ("Genre", names(Facet::Genre)),
        ("Developer", names(Facet::Developer)),
        ("Released", names(Facet::Year)),
        ("Controller", names(Facet::Controller)),
        ("Collections", names(Facet::Collection)),
    ];
    for (label, text) in rows.into_iter().filter(|(_, text)| !text.is_empty()) {
        widgets::property(ui, label, |ui| ui.label(text));
    }
}

fn badges(ui: &mut Ui, game: &Entry) {
    if !game.edits.tags.is_empty() {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = vec2(4.0, 0.0);
            for tag in &game.edits.tags {
                widgets::badge(ui, tag, Colors::of(ui).accent);
            }
        });
    }
}

fn history(ui: &mut Ui, game: &Entry) {
    let weeks = weeks(game.plays(), WEEKS, &jiff::ZonedDateTime::now());
    let seconds = weeks.iter().map(|week| week.seconds).fold(0, u64::saturating_add);
    if seconds > 0 {
        widgets::section(ui, &format!("{} in {WEEKS} weeks", wording::duration(seconds)));
        plot::show(ui, &weeks);
    }
}

fn header(ui: &mut Ui, game: &Entry, running: bool, covers: &mut Covers) {
    let colors = Colors::of(ui);
    ui.horizontal_top(|ui| {
        let (rect, _) =
            ui.allocate_exact_size(vec2(COVER_WIDTH, COVER_WIDTH * art::ASPECT), Sense::hover());
        art::paint(ui.painter(), rect, game, covers);
        ui.add_space(4.0);
        ui.vertical(|ui| {
            widgets::heading(ui, &game.title);
            match game.status {
                _ if running => widgets::badge(ui, "Running", colors.accent),
                Status::Installed => {
                    widgets::badge(ui, wording::status(game.status), colors.success)
                }
                status => widgets::badge(
                    ui,
                    wording::status(status),
                    super::cell::status_color(ui, status),
                ),
            };
        });
    });
}

fn buttons(ui: &mut Ui, game: &Entry, running: bool, intents: &mut Vec<Intent>) {
    let (main, others) = (main_offer(game), offers(game));
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.spacing_mut().button_padding.x = 14.0;
        if ui
            .add_enabled_ui(!running, |ui| widgets::primary_button(ui, main.icon, main.text))
            .inner
            .clicked()
        {
            intents.push(main.intent);
        }
        ui.add_space(
            (ui.available_size_before_wrap().x - others.len() as f32 * (ROW_HEIGHT + 2.0)).max(0.0),
        );
        for offer in others {
            let button = match offer.intent {
                Intent::ToggleFavourite(_) => {
                    widgets::icon_toggle(ui, &mut { game.favourite }, "star", offer.text)
                }
                _ => widgets::icon_button(ui, offer.icon, offer.text),
            };
            if button.clicked() {
                intents.push(offer.intent);
            }
        }
    });
}

fn source(ui: &mut Ui, game: &Entry, record: &Record, intents: &mut Vec<Intent>) {
    let (name, several) = (record.label(), game.records.len() > 1);
    ui.spacing_mut().item_spacing = vec2(2.0, 2.0);
    ui.spacing_mut().interact_size.y = 0.0;
    ui.horizontal(|ui| {
        let width = ui.available_width() - if several { 2.0 * (ROW_HEIGHT + 2.0) } else { 0.0 };
        ui.vertical(|ui| {
            ui.set_width(width);
            ui.add(Label::new(RichText::new(name).color(Colors::of(ui).text_strong)).truncate());
            for line in source_facts(game, record) {
                ui.add(Label::new(RichText::new(line).small().weak()).truncate());
            }
        });
        if several {
            let (icon, verb) = verb(record.status());
            let start = ui.add_enabled_ui(record.launch().is_some(), |ui| {
                widgets::icon_button(ui, icon, &format!("{verb} through {name}"))
            });
            if start.inner.clicked() {
                intents.push(Intent::Play(game.id, Some(record.id)));
            }
            if widgets::icon_button(ui, "split", &format!("Split off {name}")).clicked() {
                intents.push(Intent::Split(game.id, record.id));
            }
        }
    });
}

fn source_facts(game: &Entry, record: &Record) -> impl Iterator<Item = String> {
    let minutes =
        record.data.playtime_minutes.unwrap_or(0).saturating_add(record.timed_seconds / 60);
    let is_default = game.records.len() > 1
        && game.default_record().is_some_and(|default| default.id == record.id);
    let mut state = vec![
        if record.data.copy_of.is_some() { "Mirror" } else { wording::status(record.status()) }
            .to_owned(),
    ];
    state.extend((minutes > 0).then(|| wording::playtime(minutes)));
    state.extend(record.confined.then(|| "Confined".into()));
    state.extend(is_default.then(|| "Default".into()));
    let place = match &record.data.launch {
        Some(Launch::Program { command, .. }) => Some(platform::join_command(command)),
        _ => record.data.folder.as_deref().map(wording::path),
    };
    let other_title =
        (record.data.title != game.title).then(|| format!("As “{}”", record.data.title));
    [Some(state.join(" · ")), other_title, place].into_iter().flatten()
}
