//! The empty states: for a library with no games, and for a search with no results.

use super::dialogs::searched_places;
use super::intent::Intent;
use crate::library::ScanState;
use crate::search::Filter;
use egui::Ui;
use tab_sdk::prelude::*;
use tab_sdk::theme::PADDING;

const MESSAGE_HEIGHT: f32 = 190.0;

pub fn no_games(ui: &mut Ui, scan: &ScanState, intents: &mut Vec<Intent>) {
    let Some(summary) = &scan.last else {
        return widgets::loading_state(ui, "Looking for your games");
    };
    let available = ui.available_rect_before_wrap();
    egui::ScrollArea::vertical().auto_shrink(false).content_margin(PADDING).show(ui, |ui| {
        ui.add_space(((available.height() - 620.0) * 0.35).max(0.0));
        let (message, _) = ui.allocate_exact_size(
            egui::vec2(ui.available_width(), MESSAGE_HEIGHT),
            egui::Sense::hover(),
        );
        no_games_message(&mut ui.new_child(egui::UiBuilder::new().max_rect(message)), intents);
        let rest = ui.available_rect_before_wrap();
        let column = rest.shrink2(egui::vec2((rest.width() - 520.0).max(0.0) / 2.0, 0.0));
        ui.scope_builder(egui::UiBuilder::new().max_rect(column), |ui| {
            widgets::card(ui, |ui| searched_places(ui, summary))
        });
    });
}

fn no_games_message(ui: &mut Ui, intents: &mut Vec<Intent>) {
    let launchers = crate::platform::System::CURRENT.launchers();
    let text = format!(
        "Games in {launchers} appear here by themselves. \
         Add any other by hand, or name a folder that holds some."
    );
    widgets::empty_state(ui, "gamepad-2", "No games found", &text, |ui| {
        if widgets::primary_button(ui, "plus", "Add game").clicked() {
            intents.push(Intent::Add);
        }
        if widgets::button(ui, "folder-plus", "Name a folder").clicked() {
            intents.push(Intent::OpenSettings);
        }
        if widgets::button(ui, "refresh-cw", "Scan again").clicked() {
            intents.push(Intent::Scan);
        }
    });
}

pub fn no_matches(ui: &mut Ui, filter: &mut Filter) {
    if *filter == Filter::default() {
        widgets::empty_state(
            ui,
            "eye-off",
            "Every game is hidden",
            "Hidden games stay in your library.",
            |ui| {
                filter.hidden = widgets::button(ui, "eye", "Show hidden games").clicked();
            },
        );
    } else {
        widgets::empty_state(
            ui,
            "search",
            "No games match",
            "Try fewer words, or fewer filters.",
            |ui| {
                if widgets::button(ui, "x", "Clear search and filters").clicked() {
                    *filter = Filter::default();
                }
            },
        );
    }
}
