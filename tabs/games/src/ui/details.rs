//! The selected game: its pane, and its context menu.

use super::covers::Covers;
use super::intent::Intent;
use super::{art, keys};
use crate::library::{Entry, Status};
use crate::store::Record;
use crate::{platform, wording};
use egui::{Button, KeyboardShortcut, Label, RichText, Sense, Ui, vec2};
use tab_contracts::Launch;
use tab_sdk::prelude::*;
use tab_sdk::theme::{PADDING, ROW_HEIGHT};

const COVER_WIDTH: f32 = 96.0;

/// Something that can be done to a game.
struct Offer {
    icon: &'static str,
    text: &'static str,
    shortcut: KeyboardShortcut,
    intent: Intent,
}

fn offers(game: &Entry) -> Vec<Offer> {
    let offer = |icon, text, shortcut, intent| Offer { icon, text, shortcut, intent };
    let star = if game.favourite {
        ("star-off", "Remove from favourites")
    } else {
        ("star", "Add to favourites")
    };
    let eye = if game.hidden { ("eye", "Unhide") } else { ("eye-off", "Hide") };
    let mut offers = vec![
        offer(star.0, star.1, keys::FAVOURITE, Intent::ToggleFavourite(game.id)),
        offer("pencil", "Edit", keys::EDIT, Intent::Edit(game.id)),
        offer("merge", "Merge with another game", keys::MERGE, Intent::Merge(game.id)),
        offer(eye.0, eye.1, keys::HIDE, Intent::ToggleHidden(game.id)),
    ];
    if game.is_removable() {
        offers.push(offer("trash-2", "Remove from library", keys::REMOVE, Intent::Remove(game.id)));
    }
    offers
}

fn main_offer(game: &Entry) -> Offer {
    let Some(record) = game.default_record() else {
        return Offer {
            icon: "terminal",
            text: "Set a command",
            shortcut: keys::EDIT,
            intent: Intent::Edit(game.id),
        };
    };
    let (icon, text) = verb(record.status());
    Offer { icon, text, shortcut: keys::PLAY, intent: Intent::Play(game.id, None) }
}

fn verb(status: Status) -> (&'static str, &'static str) {
    match status {
        Status::NotInstalled => ("download", "Install"),
        _ => ("play", "Play"),
    }
}

pub fn menu(ui: &mut Ui, game: &Entry, intents: &mut Vec<Intent>) {
    ui.spacing_mut().item_spacing.y = 0.0;
    for offer in std::iter::once(main_offer(game)).chain(offers(game)) {
        let button = Button::new((widgets::icon(offer.icon), offer.text))
            .shortcut_text(ui.format_shortcut(&offer.shortcut));
        if ui.add(button).accessible_name(offer.text).clicked() {
            intents.extend([offer.intent, Intent::FocusGames]);
            ui.close();
        }
    }
}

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
        if game.status == Status::Unavailable {
            widgets::notice(
                ui,
                Level::Warning,
                "The last scan could not reach this game. \
                    Connect its drive and scan again; your edits are kept.",
            );
        }
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            let played = if game.playtime_minutes == 0 {
                "None yet".into()
            } else {
                wording::playtime(game.playtime_minutes)
            };
            widgets::property(ui, "Play time", |ui| ui.label(played));
            widgets::property(ui, "Last played", |ui| {
                ui.label(game.last_played.map_or("Never".into(), wording::day))
            });
            widgets::property(ui, "Added", |ui| ui.label(wording::day(game.edits.added)));
        });
        if !game.edits.tags.is_empty() {
            ui.horizontal_wrapped(|ui| {
                ui.spacing_mut().item_spacing = vec2(4.0, 0.0);
                for tag in &game.edits.tags {
                    widgets::badge(ui, tag, Colors::of(ui).accent);
                }
            });
        }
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
    state.extend(is_default.then(|| "Default".into()));
    let place = match &record.data.launch {
        Some(Launch::Program { command, .. }) => Some(platform::join_command(command)),
        _ => record.data.folder.as_deref().map(wording::path),
    };
    let other_title =
        (record.data.title != game.title).then(|| format!("As “{}”", record.data.title));
    [Some(state.join(" · ")), other_title, place].into_iter().flatten()
}
