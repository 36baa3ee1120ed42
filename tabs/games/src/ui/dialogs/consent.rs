//! The dialog that shows a sandboxed plugin's command, and asks whether to run it.

use super::outcome::{DialogOutcome, footer};
use crate::library::{ConsentRequest, Library};
use crate::store::RecordId;
use crate::ui::intent::Intent;
use egui::scroll_area::ScrollBarVisibility;
use egui::{Label, RichText, Ui};
use tab_sdk::prelude::*;

/// A click this soon after the dialog opens is ignored, because it was aimed at whatever was there
/// before.
const CLICK_GUARD_SECONDS: f64 = 0.5;

/// The state of the consent dialog.
pub struct ConsentDialog {
    consent: ConsentRequest,
    choice: Option<RecordId>,
    focus_given: bool,
    /// When the dialog was first shown, in seconds of egui's clock.
    shown_at: Option<f64>,
    error: Option<String>,
}

impl ConsentDialog {
    pub fn new(consent: ConsentRequest, choice: Option<RecordId>) -> Self {
        Self { consent, choice, focus_given: false, shown_at: None, error: None }
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        library: &Library,
        intents: &mut Vec<Intent>,
    ) -> DialogOutcome {
        let ConsentRequest { title, source, .. } = &self.consent;
        ui.label(format!(
            "“{title}” comes from {source}, a confined plugin that may not run programs. \
             This would run with your full access, so allow it only if you trust it."
        ));
        for (label, text) in self.consent.labelled_details() {
            show_detail(ui, label, &text);
        }
        ui.weak("You will be asked again if it changes.");
        if let Some(error) = &self.error {
            widgets::notice(ui, Level::Error, error);
        }
        let mut cancel = false;
        let mut allow = false;
        footer(ui, |ui| {
            let button = widgets::button(ui, "", "Cancel");
            // Cancel gets the focus, so that the key or button that opened the dialog cannot also
            // agree.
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
        if !allow || since < CLICK_GUARD_SECONDS {
            return if cancel { DialogOutcome::Closed } else { DialogOutcome::Open };
        }
        if let Err(error) = library.allow(&self.consent) {
            self.error = Some(error.to_string());
            return DialogOutcome::Open;
        }
        intents.push(Intent::Play(self.consent.game, self.choice));
        DialogOutcome::Closed
    }
}

fn show_detail(ui: &mut Ui, label: &str, text: &str) {
    widgets::section(ui, label);
    let frame =
        egui::Frame::NONE.fill(Colors::of(ui).surface_sunken).inner_margin(8).corner_radius(4);
    let shown = frame.show(ui, |ui| {
        let area = egui::ScrollArea::vertical()
            .id_salt(label)
            .max_height(140.0)
            .auto_shrink([false, true]);
        area.scroll_bar_visibility(ScrollBarVisibility::VisibleWhenNeeded).show(ui, |ui| {
            ui.add(Label::new(RichText::new(text).monospace()).wrap().selectable(true))
        })
    });
    // A plugin could pad its command to push the dangerous part out of view.
    if shown.inner.content_size.y > shown.inner.inner_rect.height() + 1.0 {
        widgets::notice(
            ui,
            Level::Warning,
            "This is longer than what is shown. Scroll to read all of it.",
        );
    }
}
