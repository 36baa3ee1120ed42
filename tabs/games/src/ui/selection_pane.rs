//! Takes the place of the details while several games are selected.

use super::intent::Intent;
use super::{completion, organise};
use crate::formatting;
use crate::library::LibraryGame;
use egui::{Label, Ui};
use std::sync::Arc;
use tab_sdk::prelude::*;
use tab_sdk::theme::PADDING;

const MAX_TITLES: usize = 10;

pub fn show<'a>(
    ui: &mut Ui,
    count: usize,
    games: impl Iterator<Item = &'a Arc<LibraryGame>>,
    are_hidden: bool,
    intents: &mut Vec<Intent>,
) {
    egui::ScrollArea::vertical().auto_shrink(false).content_margin(PADDING).show(ui, |ui| {
        let heading = format!("{} selected", formatting::count(count, "game"));
        widgets::announce(&widgets::heading(ui, &heading));
        let chosen = completion::menu(ui, "Completion status", None);
        intents.extend(chosen.map(Intent::SetSelectedCompletion));
        ui.with_layout(egui::Layout::top_down_justified(egui::Align::Min), |ui| {
            ui.spacing_mut().item_spacing.y = 4.0;
            for action in organise::actions_for_several(are_hidden) {
                if widgets::button(ui, action.icon, action.text).clicked() {
                    intents.push(action.intent);
                }
            }
        });
        widgets::section(ui, "Games");
        ui.spacing_mut().item_spacing.y = 4.0;
        for game in games.take(MAX_TITLES) {
            ui.add(Label::new(&game.title).truncate());
        }
        if count > MAX_TITLES {
            ui.weak(format!(
                "and {} more",
                formatting::with_separators((count - MAX_TITLES) as u64)
            ));
        }
    });
}
