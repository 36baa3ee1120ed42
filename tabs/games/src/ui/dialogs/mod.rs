//! The tab's modal dialogs. Each has its own module, and [`Dialog`] shows whichever one is open.

mod consent;
mod cover_picker;
mod form;
mod merge;
mod outcome;
mod saved_filters;
mod scan_report;
mod tags;

pub use consent::ConsentDialog;
pub use cover_picker::CoverPicker;
pub use form::GameForm;
pub use merge::MergeDialog;
pub use outcome::DialogOutcome;
pub use saved_filters::SavedFiltersDialog;
pub use scan_report::searched_places;
pub use tags::TagsDialog;

use super::intent::Intent;
use super::undo_history::UndoHistory;
use crate::library::Library;
use tab_sdk::prelude::*;

/// The dialog that is open.
pub enum Dialog {
    Form(Box<GameForm>),
    Merge(MergeDialog),
    Tags(TagsDialog),
    Cover(Box<CoverPicker>),
    SavedFilters(SavedFiltersDialog),
    ScanReport,
    Consent(Box<ConsentDialog>),
}

impl Dialog {
    pub fn show(
        &mut self,
        context: &egui::Context,
        library: &Library,
        files: &Import<dyn FileDialogs>,
        history: &mut UndoHistory,
        intents: &mut Vec<Intent>,
    ) -> DialogOutcome {
        let (title, width) = match self {
            Self::Form(form) => (form.heading(), 480.0),
            Self::Merge(_) => ("Merge games", 420.0),
            Self::Tags(_) => ("Tags", 380.0),
            Self::Cover(_) => ("Choose a cover", 592.0),
            Self::SavedFilters(_) => ("Your saved filters", 440.0),
            Self::Consent(_) => ("Run this for a plugin?", 520.0),
            Self::ScanReport => ("Last scan", 560.0),
        };
        let shown = widgets::dialog(context, title, width, |ui| match self {
            Self::Form(form) => form.show(ui, library, files),
            Self::Merge(dialog) => dialog.show(ui, library),
            Self::Tags(dialog) => dialog.show(ui, library, history),
            Self::Cover(picker) => picker.show(ui, library, files, history, intents),
            Self::SavedFilters(dialog) => dialog.show(ui, library, history),
            Self::Consent(dialog) => dialog.show(ui, library, intents),
            Self::ScanReport => scan_report::show(ui, library, intents),
        });
        // A stray click outside a form must not discard what was typed.
        let stray =
            matches!(self, Self::Form(_) | Self::Tags(_)) && shown.backdrop_response.clicked();
        if matches!(shown.inner, DialogOutcome::Open) && !stray && shown.should_close() {
            DialogOutcome::Closed
        } else {
            shown.inner
        }
    }
}
