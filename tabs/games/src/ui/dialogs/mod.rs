//! The tab's modal dialogs. Each has its own module, and [`Dialog`] shows whichever one is open.

mod consent;
mod form;
mod merge;
mod outcome;
mod scan_report;

pub use consent::ConsentDialog;
pub use form::GameForm;
pub use merge::MergeDialog;
pub use outcome::DialogOutcome;
pub use scan_report::searched_places;

use super::intent::Intent;
use crate::library::Library;
use tab_sdk::prelude::*;

/// The dialog that is open.
pub enum Dialog {
    Form(Box<GameForm>),
    Merge(MergeDialog),
    ScanReport,
    Consent(Box<ConsentDialog>),
}

impl Dialog {
    pub fn show(
        &mut self,
        context: &egui::Context,
        library: &Library,
        files: &Import<dyn FileDialogs>,
        intents: &mut Vec<Intent>,
    ) -> DialogOutcome {
        let (title, width) = match self {
            Self::Form(form) => (form.heading(), 480.0),
            Self::Merge(_) => ("Merge games", 420.0),
            Self::Consent(_) => ("Run this for a plugin?", 520.0),
            Self::ScanReport => ("Last scan", 560.0),
        };
        let shown = widgets::dialog(context, title, width, |ui| match self {
            Self::Form(form) => form.show(ui, library, files),
            Self::Merge(dialog) => dialog.show(ui, library),
            Self::Consent(dialog) => dialog.show(ui, library, intents),
            Self::ScanReport => scan_report::show(ui, library, intents),
        });
        // A stray click outside a form must not discard what was typed.
        let stray = matches!(self, Self::Form(_)) && shown.backdrop_response.clicked();
        if matches!(shown.inner, DialogOutcome::Open) && !stray && shown.should_close() {
            DialogOutcome::Closed
        } else {
            shown.inner
        }
    }
}
