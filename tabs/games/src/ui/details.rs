//! The details pane, which shows the selected game.

use super::cover_cache::CoverCache;
use super::game_actions::{primary_action, secondary_actions, start_icon_and_verb, stop_action};
use super::intent::Intent;
use super::play_badge;
use super::{cover_art, organise, plot};
use crate::library::{Facet, LibraryGame, PlayState, Status, weeks};
use crate::store::Record;
use crate::{formatting, platform};
use egui::{Label, RichText, Sense, Ui, vec2};
use tab_contracts::Launch;
use tab_sdk::prelude::*;
use tab_sdk::theme::{PADDING, ROW_HEIGHT};

const COVER_WIDTH: f32 = 96.0;
const WEEKS: usize = 12;

pub fn show(
    ui: &mut Ui,
    game: &LibraryGame,
    state: Option<PlayState>,
    covers: &mut CoverCache,
    intents: &mut Vec<Intent>,
) {
    egui::ScrollArea::vertical().auto_shrink(false).content_margin(PADDING).show(ui, |ui| {
        header(ui, game, state, covers, intents);
        ui.add_space(2.0);
        buttons(ui, game, state, intents);
        organise::row(ui, game, intents);
        note(ui, game);
        ui.scope(|ui| properties(ui, game));
        badges(ui, game);
        weekly_chart(ui, game);
        if !game.edits.notes.is_empty() {
            widgets::section(ui, "Notes");
            ui.add(Label::new(&game.edits.notes).selectable(true));
        }
        widgets::section(ui, if game.records.len() > 1 { "Sources" } else { "Source" });
        for record in &game.records {
            ui.push_id(record.id, |ui| widgets::card(ui, |ui| source(ui, game, record, intents)));
        }
        // egui does not scroll to a widget that gains the keyboard focus, so do that here.
        // During a click, reading the response would take the focus from a list that just got it.
        if ui.input(|input| input.pointer.any_pressed() || input.pointer.any_released()) {
            return;
        }
        let focused = ui.memory(|memory| memory.focused()).and_then(|id| ui.read_response(id));
        if let Some(widget) = focused
            .filter(|widget| widget.gained_focus() && ui.min_rect().contains_rect(widget.rect))
        {
            ui.scroll_to_rect(widget.rect, None);
        }
    });
}

fn note(ui: &mut Ui, game: &LibraryGame) {
    if game.status == Status::Unavailable {
        let unreached = "The last scan could not reach this game. \
            Connect its drive and scan again; your edits are kept.";
        widgets::notice(ui, Level::Warning, game.note().unwrap_or(unreached));
    } else if let Some(note) = game.note() {
        widgets::notice(ui, Level::Info, note);
    }
}

fn properties(ui: &mut Ui, game: &LibraryGame) {
    ui.spacing_mut().item_spacing.y = 0.0;
    let played = match game.playtime_minutes {
        0 => "None yet".into(),
        minutes => formatting::playtime(minutes),
    };
    let last_played = match game.last_played {
        Some(time) => formatting::day(time),
        None if game.playtime_minutes > 0 => "Unknown".into(),
        None => "Never".into(),
    };
    let names = |facet: Facet| facet.names(game).join(", ");
    let rows = [
        ("Play time", played),
        ("Last played", last_played),
        ("Added", formatting::day(game.edits.added)),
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

fn badges(ui: &mut Ui, game: &LibraryGame) {
    if !game.edits.tags.is_empty() {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = vec2(4.0, 0.0);
            for tag in &game.edits.tags {
                widgets::badge(ui, tag, Colors::of(ui).accent);
            }
        });
    }
}

fn weekly_chart(ui: &mut Ui, game: &LibraryGame) {
    let weeks = weeks(game.plays(), WEEKS, &jiff::ZonedDateTime::now());
    let seconds = weeks.iter().map(|week| week.seconds).fold(0, u64::saturating_add);
    if seconds > 0 {
        widgets::section(ui, &format!("{} in {WEEKS} weeks", formatting::duration(seconds)));
        plot::show(ui, &weeks);
    }
}

fn header(
    ui: &mut Ui,
    game: &LibraryGame,
    state: Option<PlayState>,
    covers: &mut CoverCache,
    intents: &mut Vec<Intent>,
) {
    let colors = Colors::of(ui);
    ui.horizontal_top(|ui| {
        let (rect, _) = ui.allocate_exact_size(
            vec2(COVER_WIDTH, COVER_WIDTH * cover_art::ASPECT),
            Sense::hover(),
        );
        cover_art::paint(ui, rect, game, covers);
        ui.add_space(4.0);
        ui.vertical(|ui| {
            widgets::heading(ui, &game.title);
            if let Some(state) = state {
                return play_state(ui, game, state, intents);
            }
            match game.status {
                Status::Installed => {
                    widgets::badge(ui, formatting::status(game.status), colors.success)
                }
                status => widgets::badge(
                    ui,
                    formatting::status(status),
                    super::cell::status_color(ui, status),
                ),
            };
        });
    });
}

/// Stop is apart from Play, so that the second click of a double click cannot end the game.
fn play_state(ui: &mut Ui, game: &LibraryGame, state: PlayState, intents: &mut Vec<Intent>) {
    widgets::announce(&widgets::badge(ui, state.label(), play_badge::color(ui, state)));
    if let Some(stop) = stop_action(game, state)
        && widgets::button(ui, stop.icon, stop.text).clicked()
    {
        intents.extend([stop.intent, Intent::FocusGames]);
    }
}

fn buttons(ui: &mut Ui, game: &LibraryGame, state: Option<PlayState>, intents: &mut Vec<Intent>) {
    let main = primary_action(game);
    let others = secondary_actions(game);
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.spacing_mut().button_padding.x = 14.0;
        if ui
            .add_enabled_ui(state.is_none(), |ui| widgets::primary_button(ui, main.icon, main.text))
            .inner
            .clicked()
        {
            intents.push(main.intent);
        }
        ui.add_space(
            (ui.available_size_before_wrap().x - others.len() as f32 * (ROW_HEIGHT + 2.0)).max(0.0),
        );
        for action in others {
            let button = match action.intent {
                Intent::ToggleFavourite(_) => {
                    widgets::icon_toggle(ui, &mut { game.favourite }, "star", action.text)
                }
                _ => widgets::icon_button(ui, action.icon, action.text),
            };
            if button.clicked() {
                intents.push(action.intent);
            }
        }
    });
}

fn source(ui: &mut Ui, game: &LibraryGame, record: &Record, intents: &mut Vec<Intent>) {
    let name = record.label();
    let several = game.records.len() > 1;
    ui.spacing_mut().item_spacing = vec2(2.0, 2.0);
    ui.spacing_mut().interact_size.y = 0.0;
    ui.horizontal(|ui| {
        let width = ui.available_width() - if several { 2.0 * (ROW_HEIGHT + 2.0) } else { 0.0 };
        ui.vertical(|ui| {
            ui.set_width(width);
            ui.add(Label::new(RichText::new(name).color(Colors::of(ui).text_strong)).truncate());
            for line in source_summary(game, record) {
                ui.add(Label::new(RichText::new(line).small().weak()).truncate());
            }
        });
        if several {
            let (icon, verb) = start_icon_and_verb(record.status());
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

fn source_summary(game: &LibraryGame, record: &Record) -> impl Iterator<Item = String> {
    let minutes =
        record.data.playtime_minutes.unwrap_or(0).saturating_add(record.timed_seconds / 60);
    let is_default = game.records.len() > 1
        && game.default_record().is_some_and(|default| default.id == record.id);
    let mut state = vec![
        if record.data.copy_of.is_some() { "Mirror" } else { formatting::status(record.status()) }
            .to_owned(),
    ];
    if minutes > 0 {
        state.push(formatting::playtime(minutes));
    }
    if record.sandboxed {
        state.push("Confined".into());
    }
    if is_default {
        state.push("Default".into());
    }
    let place = match &record.data.launch {
        Some(Launch::Program { command, .. }) => Some(platform::join_command(command)),
        _ => record.data.folder.as_deref().map(formatting::path),
    };
    let other_title =
        (record.data.title != game.title).then(|| format!("As “{}”", record.data.title));
    [Some(state.join(" · ")), other_title, place].into_iter().flatten()
}
