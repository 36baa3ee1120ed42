//! Root causes, each with what it took down and its remedies as buttons.

use super::Search;
use crate::{FrameContext, Intent};
use egui::{Label, RichText, Ui};
use tab_host::text::clipped;
use tab_sdk::{
    theme::{self, Colors},
    widgets,
};

const MAX_PROBLEMS: usize = 100;
const MAX_FALLEN: usize = 12;

pub fn show(ui: &mut Ui, pass: &mut FrameContext<'_>, search: &Search) {
    let (all, colors) = (&pass.snapshot.problems, Colors::of(ui));
    if all.is_empty() {
        return widgets::empty_state(
            ui,
            "circle-check",
            "No problems",
            "Every plugin loads, and every required import is met.",
            |_| (),
        );
    }
    let found: Vec<_> =
        all.iter().filter(|problem| search.finds([problem.text.as_str()])).collect();
    egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        egui::Frame::NONE.inner_margin(theme::PADDING).show(ui, |ui| {
            for problem in found.iter().take(MAX_PROBLEMS) {
                widgets::card(ui, |ui| {
                    ui.spacing_mut().interact_size.y = 0.0;
                    ui.horizontal_top(|ui| {
                        widgets::show_icon(ui, "triangle-alert", colors.danger);
                        ui.add(
                            Label::new(
                                RichText::new(clipped(&problem.text, 1000))
                                    .color(colors.text_strong),
                            )
                            .selectable(true)
                            .wrap(),
                        );
                    });
                    if !problem.took_down.is_empty() {
                        ui.horizontal_wrapped(|ui| {
                            ui.weak("Took down");
                            for part in problem.took_down.iter().take(MAX_FALLEN) {
                                if ui.link(&**part).clicked() {
                                    pass.intents.push(Intent::Inspect(Some(part.to_string())));
                                }
                            }
                            if problem.took_down.len() > MAX_FALLEN {
                                ui.weak(format!(
                                    "and {} more",
                                    problem.took_down.len() - MAX_FALLEN
                                ));
                            }
                        });
                    }
                    ui.spacing_mut().interact_size.y = theme::ROW_HEIGHT;
                    ui.horizontal_wrapped(|ui| {
                        for remedy in problem.remedies.iter().take(MAX_FALLEN) {
                            if ui.button(remedy.label()).clicked() {
                                pass.intents.push(Intent::Mend(remedy.clone()));
                            }
                        }
                    });
                });
            }
            if found.len() > MAX_PROBLEMS || found.len() < all.len() {
                ui.weak(format!(
                    "Showing {} of {}. Change the filter to see others.",
                    found.len().min(MAX_PROBLEMS),
                    all.len()
                ));
            }
        });
    });
}
