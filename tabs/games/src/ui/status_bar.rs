//! The status bar: the number of games, the last edit, and the scan's progress.

use super::align::align_right;
use super::intent::Intent;
use crate::formatting;
use crate::library::ScanState;
use egui::{Button, Label, RichText, Ui};
use tab_sdk::prelude::*;

/// The width that is reserved at the right for the scan's progress.
const SCAN_WIDTH: f32 = 240.0;

/// The numbers of games that the status bar depends on.
pub struct GameCounts {
    /// The games that match the search and the filters.
    pub shown: usize,
    pub total: usize,
    pub from_steam: usize,
}

pub fn show(
    ui: &mut Ui,
    GameCounts { shown, total, from_steam }: GameCounts,
    scan: &ScanState,
    last_edit: Option<&str>,
    intents: &mut Vec<Intent>,
) {
    let colors = Colors::of(ui);
    ui.horizontal(|ui| {
        let games = formatting::count(total, "game");
        ui.weak(if shown == total {
            games
        } else {
            format!("{} of {games}", formatting::with_separators(shown as u64))
        });
        if from_steam > 0 && last_edit.is_none() {
            ui.scope(|ui| {
                ui.set_max_width((ui.available_width() - SCAN_WIDTH).max(20.0));
                let hint =
                    RichText::new("·  Steam games that you never played may be missing").weak();
                ui.add(Label::new(hint).truncate());
            });
        }
        if let Some(edit) = last_edit {
            ui.add_space(8.0);
            ui.scope(|ui| {
                ui.set_max_width((ui.available_width() - SCAN_WIDTH - 80.0).max(60.0));
                ui.add(Label::new(edit).truncate());
            });
            if flat_button(ui, "undo-2", "Undo", colors.accent) {
                intents.push(Intent::Undo);
            }
        }
        align_right(ui, |ui| match (&scan.progress, &scan.last) {
            (Some(progress), _) => {
                ui.weak(&progress.step);
                let bar = egui::ProgressBar::new(progress.fraction)
                    .desired_width(100.0)
                    .desired_height(4.0)
                    .fill(colors.accent_fill);
                ui.add(bar).accessible_name("Scan progress");
            }
            (None, Some(summary)) => {
                let clicked = match summary.warnings.len() {
                    0 => flat_button(ui, "check", "Scan complete", colors.text_subdued),
                    count => flat_button(
                        ui,
                        "triangle-alert",
                        &formatting::count(count, "warning"),
                        colors.warning,
                    ),
                };
                if clicked {
                    intents.push(Intent::ShowScanReport);
                }
            }
            (None, None) => {}
        });
    });
}

fn flat_button(ui: &mut Ui, icon: &str, text: &str, color: egui::Color32) -> bool {
    let button = Button::new((widgets::icon(icon).color(color), RichText::new(text).color(color)));
    ui.add(button.frame_when_inactive(false)).accessible_name(text).clicked()
}
