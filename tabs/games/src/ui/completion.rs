//! The controls and the icon for a completion status.

use super::drop_down::drop_down;
use crate::formatting;
use crate::store::Completion;
use egui::{Color32, RichText, Ui};
use tab_sdk::prelude::*;

/// A drop-down menu that shows `current`, or a prompt. Returns the status chosen in this frame.
pub fn menu(ui: &mut Ui, name: &str, current: Option<Completion>) -> Option<Completion> {
    let text = match current {
        None | Some(Completion::NotSet) => RichText::new("Set completion").weak(),
        Some(completion) => formatting::completion(completion).into(),
    };
    let position = Completion::ALL.into_iter().position(|each| Some(each) == current);
    let names = Completion::ALL.map(formatting::completion);
    drop_down(ui, name, text, &names, position).map(|index| Completion::ALL[index])
}

pub fn icon(completion: Completion) -> &'static str {
    match completion {
        Completion::PlanToPlay => "list-plus",
        Completion::Playing => "gamepad-2",
        Completion::OnHold => "circle-pause",
        Completion::Played => "circle-check",
        Completion::Beaten => "flag",
        Completion::Completed => "trophy",
        Completion::Abandoned => "circle-x",
        Completion::NotSet => "circle-dashed",
    }
}

pub fn color(ui: &Ui, completion: Completion) -> Color32 {
    let colors = Colors::of(ui);
    match completion {
        Completion::Playing => colors.accent,
        Completion::Beaten | Completion::Completed => colors.success,
        _ => colors.text_subdued,
    }
}
