//! The dialog that lists the last scan's warnings and the places that it searched.

use super::outcome::{DialogOutcome, footer};
use crate::formatting;
use crate::library::{Library, ScanSummary};
use crate::ui::intent::Intent;
use egui::{Label, RichText, Ui};
use tab_sdk::prelude::*;

const WARNINGS_SHOWN: usize = 200;

pub fn show(ui: &mut Ui, library: &Library, intents: &mut Vec<Intent>) -> DialogOutcome {
    let summary = library.scan_state().last.unwrap_or_default();
    let height = (ui.content_rect().height() - 180.0).clamp(80.0, 520.0);
    egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
        for (key, direction) in [(egui::Key::PageUp, 1.0), (egui::Key::PageDown, -1.0)] {
            if ui.input(|input| input.key_pressed(key)) {
                ui.scroll_with_delta(egui::vec2(0.0, direction * height * 0.8));
            }
        }
        for warning in summary.warnings.iter().take(WARNINGS_SHOWN) {
            widgets::notice(ui, Level::Warning, warning);
        }
        match summary.warnings.len() {
            0 => drop(ui.label("Everything that was found could be read.")),
            count if count > WARNINGS_SHOWN => drop(ui.weak(format!(
                "And {} more. `tabshell games list` prints them all.",
                count - WARNINGS_SHOWN
            ))),
            _ => {}
        }
        ui.weak(formatting::STEAM_MISSING_GAMES_NOTE);
        ui.add_space(4.0);
        searched_places(ui, &summary);
    });
    let mut outcome = DialogOutcome::Open;
    footer(ui, |ui| {
        if widgets::button(ui, "folder-plus", "Name a folder").clicked() {
            intents.push(Intent::OpenSettings);
            outcome = DialogOutcome::Closed;
        }
        if widgets::button(ui, "refresh-cw", "Scan again").clicked() {
            intents.push(Intent::Scan);
        }
        if widgets::primary_button(ui, "", "Close").clicked() {
            outcome = DialogOutcome::Closed;
        }
    });
    outcome
}

pub fn searched_places(ui: &mut Ui, summary: &ScanSummary) {
    ui.label(RichText::new("Where Tabshell looked").color(Colors::of(ui).text_strong));
    for (source, paths) in summary.searched.iter().filter(|(_, paths)| !paths.is_empty()) {
        ui.horizontal_top(|ui| {
            ui.vertical(|ui| {
                ui.set_width(72.0);
                ui.add(Label::new(RichText::new(source).small()).truncate());
            });
            ui.vertical(|ui| {
                ui.spacing_mut().item_spacing.y = 2.0;
                for path in paths {
                    ui.add(
                        Label::new(RichText::new(formatting::path(path)).small().weak()).truncate(),
                    );
                }
            });
        });
    }
}
