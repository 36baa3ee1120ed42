//! Showing what a confined plugin wants run, and asking.

use super::outcome::{Outcome, footer};
use crate::library::{Consent, Library};
use crate::store::RecordId;
use crate::ui::intent::Intent;
use egui::scroll_area::ScrollBarVisibility;
use egui::{Label, RichText, Ui};
use tab_sdk::prelude::*;

/// A click this soon was meant for whatever was there before the question.
const READING_SECONDS: f64 = 0.5;

pub struct Question {
    consent: Consent,
    choice: Option<RecordId>,
    focus_given: bool,
    /// In egui's seconds.
    shown_at: Option<f64>,
    error: Option<String>,
}

impl Question {
    pub fn new(consent: Consent, choice: Option<RecordId>) -> Self {
        Self { consent, choice, focus_given: false, shown_at: None, error: None }
    }

    pub fn show(&mut self, ui: &mut Ui, library: &Library, intents: &mut Vec<Intent>) -> Outcome {
        let Consent { title, source, .. } = &self.consent;
        ui.label(format!(
            "“{title}” comes from {source}, a confined plugin that may not run programs. \
             This would run with your full access, so allow it only if you trust it."
        ));
        for (label, text) in self.consent.facts() {
            fact(ui, label, &text);
        }
        ui.weak("You will be asked again if it changes.");
        if let Some(error) = &self.error {
            widgets::notice(ui, Level::Error, error);
        }
        let (mut cancel, mut allow) = (false, false);
        footer(ui, |ui| {
            let button = widgets::button(ui, "", "Cancel");
            // The key or button that opened this must not also agree to it.
            if !self.focus_given && !ui.is_sizing_pass() {
                button.request_focus();
                self.focus_given = true;
            } else {
                cancel = button.clicked();
            }
            allow = widgets::primary_button(ui, "play", "Allow and run").clicked();
        });
        let now = ui.input(|input| input.time);
        let since = now - *self.shown_at.get_or_insert(now);
        if !allow || since < READING_SECONDS {
            return if cancel { Outcome::Closed } else { Outcome::Open };
        }
        if let Err(error) = library.allow(&self.consent) {
            self.error = Some(error.to_string());
            return Outcome::Open;
        }
        intents.push(Intent::Play(self.consent.game, self.choice));
        Outcome::Closed
    }
}

fn fact(ui: &mut Ui, label: &str, text: &str) {
    widgets::section(ui, label);
    let well =
        egui::Frame::NONE.fill(Colors::of(ui).surface_sunken).inner_margin(8).corner_radius(4);
    let shown = well.show(ui, |ui| {
        let area = egui::ScrollArea::vertical()
            .id_salt(label)
            .max_height(140.0)
            .auto_shrink([false, true]);
        area.scroll_bar_visibility(ScrollBarVisibility::VisibleWhenNeeded).show(ui, |ui| {
            ui.add(Label::new(RichText::new(text).monospace()).wrap().selectable(true))
        })
    });
    // Padding could push the part that matters out of sight.
    if shown.inner.content_size.y > shown.inner.inner_rect.height() + 1.0 {
        widgets::notice(
            ui,
            Level::Warning,
            "This is longer than what is shown. Scroll to read all of it.",
        );
    }
}
