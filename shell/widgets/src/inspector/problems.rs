//! The Problems view. It lists root causes, each with the parts that it affects and with buttons
//! for its remedies.

use super::search::Search;
use crate::{FrameContext, Intent, index_pages::offers};
use egui::{Label, RichText, Ui};
use tab_host::{snapshot::Problem, text::clipped};
use tab_sdk::{
    theme::{self, Colors},
    widgets,
};

const MAX_PROBLEMS: usize = 100;
/// The limit on a problem's affected parts, and also on its remedies.
const MAX_ITEMS_PER_PROBLEM: usize = 12;

pub fn show(ui: &mut Ui, frame_context: &mut FrameContext<'_>, search: &Search) {
    let all = &frame_context.snapshot.problems;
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
        all.iter().filter(|problem| search.matches([problem.text.as_str()])).collect();
    egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        egui::Frame::NONE.inner_margin(theme::PADDING).show(ui, |ui| {
            for problem in found.iter().take(MAX_PROBLEMS) {
                widgets::card(ui, |ui| problem_card(ui, problem, frame_context));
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

fn problem_card(ui: &mut Ui, problem: &Problem, frame_context: &mut FrameContext<'_>) {
    let offers = offers::for_problem(frame_context.host, frame_context.snapshot, problem);
    let intents = &mut frame_context.intents;
    let colors = Colors::of(ui);
    ui.spacing_mut().interact_size.y = 0.0;
    ui.horizontal_top(|ui| {
        widgets::show_icon(ui, "triangle-alert", colors.danger);
        let text = RichText::new(clipped(&problem.text, 1000)).color(colors.text_strong);
        ui.add(Label::new(text).selectable(true).wrap());
    });
    if !problem.affected_parts.is_empty() {
        ui.horizontal_wrapped(|ui| {
            ui.weak("Took down");
            for part in problem.affected_parts.iter().take(MAX_ITEMS_PER_PROBLEM) {
                if ui.link(&**part).clicked() {
                    intents.push(Intent::Inspect(Some(part.to_string())));
                }
            }
            if problem.affected_parts.len() > MAX_ITEMS_PER_PROBLEM {
                ui.weak(format!(
                    "and {} more",
                    problem.affected_parts.len() - MAX_ITEMS_PER_PROBLEM
                ));
            }
        });
    }
    ui.spacing_mut().interact_size.y = theme::ROW_HEIGHT;
    ui.horizontal_wrapped(|ui| {
        for (label, intent) in offers {
            if ui.button(label).clicked() {
                intents.push(intent);
            }
        }
        for remedy in problem.remedies.iter().take(MAX_ITEMS_PER_PROBLEM) {
            if ui.button(remedy.label()).clicked() {
                intents.push(Intent::ApplyRemedy(remedy.clone()));
            }
        }
    });
}
