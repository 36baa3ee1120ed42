//! The tab's modal dialogs.

mod consent;
mod form;
mod merge;
mod outcome;
mod scan_report;

pub use consent::Question;
pub use form::Form;
pub use merge::MergePicker;
pub use outcome::Outcome;
pub use scan_report::searched_places;

use super::intent::Intent;
use crate::library::Library;
use tab_sdk::prelude::*;

pub enum Dialog {
    Form(Box<Form>),
    Merge(MergePicker),
    ScanReport,
    Consent(Box<Question>),
}

impl Dialog {
    pub fn show(
        &mut self,
        context: &egui::Context,
        library: &Library,
        files: &Import<dyn FileDialogs>,
        intents: &mut Vec<Intent>,
    ) -> Outcome {
        let (title, width) = match self {
            Self::Form(form) => (form.heading(), 480.0),
            Self::Merge(_) => ("Merge games", 420.0),
            Self::Consent(_) => ("Run this for a plugin?", 520.0),
            Self::ScanReport => ("Last scan", 560.0),
        };
        let shown = widgets::dialog(context, title, width, |ui| match self {
            Self::Form(form) => form.show(ui, library, files),
            Self::Merge(picker) => picker.show(ui, library),
            Self::Consent(question) => question.show(ui, library, intents),
            Self::ScanReport => scan_report::show(ui, library, intents),
        });
        // A stray click beside a form must not throw away what was typed.
        let stray = matches!(self, Self::Form(_)) && shown.backdrop_response.clicked();
        if matches!(shown.inner, Outcome::Open) && !stray && shown.should_close() {
            Outcome::Closed
        } else {
            shown.inner
        }
    }
}
