//! Takes an import from reading the file, through its preview, to saving.

use std::path::PathBuf;
use std::sync::Arc;
use tab_sdk::egui::{ProgressBar, Ui};
use tab_sdk::prelude::*;

use super::editor::dialog_buttons;
use super::preview::{Answers, Preview};
use crate::import::{Document, Plan, Reading, Summary, commit};
use crate::progress::Progress;
use crate::store::Store;
use crate::text::counted;

pub struct ImportDialog {
    path: PathBuf,
    store: Arc<Store>,
    progress: Arc<Progress>,
    /// Kept, so that an answer does not read the file again.
    document: Option<Arc<Document>>,
    answers: Answers,
    planning: Background<(Arc<Document>, Preview)>,
    saving: Background<Summary>,
    preview: Option<Preview>,
    error: Option<String>,
}

pub enum Closed {
    Imported(Summary),
    Cancelled,
    ChooseAnother,
}

impl ImportDialog {
    pub fn new(path: PathBuf, store: Arc<Store>) -> Self {
        let mut dialog = Self {
            path,
            store,
            progress: Arc::default(),
            document: None,
            answers: Answers::default(),
            planning: Background::default(),
            saving: Background::default(),
            preview: None,
            error: None,
        };
        dialog.plan();
        dialog
    }

    /// Stops the job that is running, if any, and gives the next one its own progress.
    fn next_job(&mut self) -> (Arc<Store>, Arc<Progress>) {
        std::mem::take(&mut self.progress).cancel();
        self.progress.begin("Opening", 1);
        self.error = None;
        (self.store.clone(), self.progress.clone())
    }

    fn plan(&mut self) {
        let (store, progress) = self.next_job();
        let (path, document) = (self.path.clone(), self.document.clone());
        let options = self.answers.options;
        self.planning.start(move || {
            let document = document.map_or_else(
                || {
                    Document::parse(
                        &crate::import::Source::read(&path, path.display())?,
                        &Default::default(),
                    )
                    .map(Arc::new)
                },
                Ok,
            )?;
            let reading = Reading::of(&document, options, &progress)?;
            let plan = Plan::new(&reading, &store.snapshot(), &progress)?;
            Ok((document, Preview::new(reading, plan)))
        });
    }

    fn save(&mut self, reading: Arc<Reading>) {
        let (store, progress) = self.next_job();
        (self.saving).start(move || Ok(commit(&store, &reading, &progress)?.summary()));
    }

    pub fn show(&mut self, ui: &Ui) -> Option<Closed> {
        let is_saving = self.saving.is_running();
        match self.saving.take() {
            Some(Ok(summary)) => return Some(Closed::Imported(summary)),
            Some(Err(error)) => self.error = Some(error.to_string()),
            None => {}
        }
        let is_planning = self.planning.is_running();
        match self.planning.take() {
            Some(Ok((document, preview))) => {
                self.answers.asked.extend(&preview.reading.questions);
                (self.document, self.preview) = (Some(document), Some(preview));
            }
            Some(Err(error)) => self.error = Some(error.to_string()),
            None => {}
        }
        let width = if self.preview.is_some() { 720.0 } else { 440.0 };
        let dialog = widgets::dialog(ui, "Import wishlist", width, |ui| {
            self.contents(ui, is_planning, is_saving)
        });
        let is_escaped = !dialog.backdrop_response.clicked() && dialog.should_close();
        let closed = dialog.inner.or(is_escaped.then_some(Closed::Cancelled))?;
        self.progress.cancel();
        // Saving may be past the point of cancelling, so its own result says what happened.
        (!is_saving).then_some(closed)
    }

    fn contents(&mut self, ui: &mut Ui, is_planning: bool, is_saving: bool) -> Option<Closed> {
        let name = self.path.file_name().unwrap_or_default().to_string_lossy();
        let format = self.preview.as_ref().map(|it| format!(" · {}", it.reading.format));
        ui.weak(format!("{name}{}", format.unwrap_or_default()));
        if let Some(error) = &self.error {
            widgets::notice(ui, Level::Error, error);
        }
        if let Some(preview) = &mut self.preview {
            let asked = ui.add_enabled_ui(!is_saving, |ui| self.answers.show(ui));
            preview.show(ui);
            if asked.inner {
                self.plan();
            }
        }
        let is_busy = is_planning || is_saving;
        if is_busy {
            let (stage, share) = self.progress.report();
            ui.weak(format!("{stage}…"));
            let bar = ProgressBar::new(share).desired_height(4.0);
            ui.add(bar.fill(Colors::of(ui).accent_fill)).accessible_name("Progress");
            ui.request_repaint_after_secs(0.05);
        }
        let Some(preview) = &self.preview else {
            let verb = if is_busy { "Import" } else { "Choose another file" };
            let (another, cancelled) = dialog_buttons(ui, verb, !is_busy);
            return another
                .then_some(Closed::ChooseAnother)
                .or(cancelled.then_some(Closed::Cancelled));
        };
        let count = preview.summary.added + preview.summary.updated;
        let verb = match count {
            0 => "Nothing to import".to_owned(),
            _ => format!("Import {}", counted(count, "game")),
        };
        let can_import = count > 0 && !is_busy;
        let (confirmed, cancelled) = dialog_buttons(ui, &verb, can_import);
        let nothing_focused = ui.memory(|memory| memory.focused().is_none());
        let entered = nothing_focused && ui.input(|input| input.key_pressed(egui::Key::Enter));
        if confirmed || (entered && can_import) {
            self.save(preview.reading.clone());
            ui.request_repaint();
        }
        cancelled.then_some(Closed::Cancelled)
    }
}
