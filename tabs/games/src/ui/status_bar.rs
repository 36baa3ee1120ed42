//! The status bar: the number of games, the last edit, the scan's progress and the cover size.

use super::align::align_right;
use super::grid::{COVER_SIZES, DEFAULT_COVER_SIZE};
use super::intent::Intent;
use super::undo_history::UndoHistory;
use super::view_state::ViewState;
use crate::formatting;
use crate::library::ScanState;
use egui::{Button, Label, Response, RichText, Slider, Ui};
use tab_sdk::prelude::*;

/// The width that is reserved at the right for the scan's progress.
const SCAN_WIDTH: f32 = 240.0;
/// The same once the scan has ended.
const SUMMARY_WIDTH: f32 = 130.0;
const SLIDER_WIDTH: f32 = 110.0;
/// A narrower bar has no room for the slider.
const MIN_WIDTH_FOR_SLIDER: f32 = 480.0;

/// The numbers of games that the status bar depends on.
pub struct GameCounts {
    /// The games that match the search and the filters.
    pub shown: usize,
    pub total: usize,
    pub selected: usize,
    pub from_steam: usize,
}

pub fn show(
    ui: &mut Ui,
    GameCounts { shown, total, selected, from_steam }: GameCounts,
    scan: &ScanState,
    history: &UndoHistory,
    view: &mut ViewState,
    intents: &mut Vec<Intent>,
) {
    let has_slider = !view.table && total > 0 && ui.available_width() >= MIN_WIDTH_FOR_SLIDER;
    let scan_width = if scan.progress.is_some() { SCAN_WIDTH } else { SUMMARY_WIDTH };
    let end_width = scan_width + if has_slider { SLIDER_WIDTH } else { 0.0 };
    ui.horizontal(|ui| {
        let games = formatting::count(total, "game");
        ui.weak(if selected > 1 {
            format!("{} of {games} selected", formatting::with_separators(selected as u64))
        } else if shown == total {
            games
        } else {
            format!("{} of {games}", formatting::with_separators(shown as u64))
        });
        if let Some(message) = history.message() {
            last_edit(ui, message, history.next(), end_width, intents);
        } else if from_steam > 0 {
            ui.scope(|ui| {
                ui.set_max_width((ui.available_width() - end_width).max(20.0));
                let hint =
                    RichText::new("·  Steam games that you never played may be missing").weak();
                ui.add(Label::new(hint).truncate());
            });
        }
        align_right(ui, |ui| {
            scan_state(ui, scan, intents);
            if has_slider {
                cover_size_slider(ui, &mut view.cover_size);
            }
        });
    });
}

fn last_edit(
    ui: &mut Ui,
    message: &str,
    next: Option<&str>,
    end_width: f32,
    intents: &mut Vec<Intent>,
) {
    ui.add_space(8.0);
    ui.scope(|ui| {
        ui.set_max_width((ui.available_width() - end_width - 80.0).max(60.0));
        widgets::announce(&ui.add(Label::new(message).truncate()));
    });
    if let Some(next) = next {
        let button = flat_button(ui, "undo-2", "Undo", Colors::of(ui).accent);
        if button.on_hover_text(format!("Undo: {next}")).clicked() {
            intents.push(Intent::Undo);
        }
    }
}

fn scan_state(ui: &mut Ui, scan: &ScanState, intents: &mut Vec<Intent>) {
    let colors = Colors::of(ui);
    match (&scan.progress, &scan.last) {
        (Some(progress), _) => {
            ui.weak(&progress.step);
            let bar = egui::ProgressBar::new(progress.fraction)
                .desired_width(100.0)
                .desired_height(4.0)
                .fill(colors.accent_fill);
            ui.add(bar).accessible_name("Scan progress");
        }
        (None, Some(summary)) => {
            let button = match summary.warnings.len() {
                0 => flat_button(ui, "check", "Scan complete", colors.text_subdued),
                count => flat_button(
                    ui,
                    "triangle-alert",
                    &formatting::count(count, "warning"),
                    colors.warning,
                ),
            };
            if button.clicked() {
                intents.push(Intent::ShowScanReport);
            }
        }
        (None, None) => {}
    }
}

fn cover_size_slider(ui: &mut Ui, cover_size: &mut Option<u16>) {
    const NAME: &str = "Cover size";
    // The id is fixed, so that the slider keeps the focus when a scan changes the widgets before it.
    ui.scope_builder(egui::UiBuilder::new().scope_id(egui::Id::unique(NAME)), |ui| {
        widgets::show_icon(ui, "image", Colors::of(ui).text_subdued);
        ui.spacing_mut().slider_width = 76.0;
        let mut size = cover_size.unwrap_or(DEFAULT_COVER_SIZE);
        let slider = Slider::new(&mut size, COVER_SIZES).step_by(16.0).show_value(false);
        if ui.add(slider).accessible_name(NAME).on_hover_text(NAME).changed() {
            *cover_size = Some(size);
        }
    });
}

fn flat_button(ui: &mut Ui, icon: &str, text: &str, color: egui::Color32) -> Response {
    let button = Button::new((widgets::icon(icon).color(color), RichText::new(text).color(color)));
    ui.add(button.frame_when_inactive(false)).accessible_name(text)
}
