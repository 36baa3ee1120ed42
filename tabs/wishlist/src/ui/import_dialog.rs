//! Takes an import from reading its input, through its preview, to saving.

use std::path::PathBuf;
use std::sync::Arc;
use tab_sdk::egui::{ProgressBar, ScrollArea, Ui};
use tab_sdk::prelude::*;

use super::answers::Answers;
use super::editor::dialog_buttons;
use super::preview::Preview;
use crate::import::{Document, Layout, Plan, Reading, Source, Summary, commit};
use crate::model::SteamProfile;
use crate::progress::Progress;
use crate::services::Steam;
use crate::steam_list::{SteamList, name_of};
use crate::store::Store;
use crate::text::counted;

#[derive(Clone)]
pub enum Input {
    File(PathBuf),
    Pasted(String),
    Profile(SteamProfile),
}

/// What an input held. It is kept, so that an answer does not read or fetch it again.
enum Content {
    Text(Source),
    Steam(SteamList),
}

impl Input {
    fn name(&self) -> String {
        match self {
            Self::File(path) => path.file_name().unwrap_or_default().to_string_lossy().into(),
            Self::Pasted(_) => "Pasted text".to_owned(),
            Self::Profile(profile) => name_of(profile),
        }
    }

    fn read(&self, store: &Store, steam: &Steam, progress: &Progress) -> Result<Content> {
        Ok(match self {
            Self::File(path) => Content::Text(Source::read(path, self.name())?),
            Self::Pasted(text) => {
                Content::Text(Source { name: "the text".into(), bytes: text.clone().into() })
            }
            Self::Profile(profile) => {
                Content::Steam(SteamList::fetch(store, steam, profile, progress)?)
            }
        })
    }
}

#[derive(Clone)]
struct Parsed {
    content: Arc<Content>,
    layout: Layout,
    document: Arc<Document>,
}

pub struct ImportDialog {
    input: Input,
    store: Arc<Store>,
    steam: Arc<Steam>,
    progress: Arc<Progress>,
    parsed: Option<Parsed>,
    answers: Answers,
    keep_in_step: bool,
    planning: Background<(Parsed, Result<Preview>)>,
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
    pub fn new(input: Input, store: Arc<Store>, steam: Arc<Steam>) -> Self {
        let mut dialog = Self {
            input,
            store,
            steam,
            progress: Arc::default(),
            parsed: None,
            answers: Answers::default(),
            keep_in_step: false,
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
        let (input, steam, earlier) = (self.input.clone(), self.steam.clone(), self.parsed.clone());
        let (options, layout) = (self.answers.options, self.answers.layout.clone());
        self.planning.start(move || {
            let content = match &earlier {
                Some(parsed) => parsed.content.clone(),
                None => Arc::new(input.read(&store, &steam, &progress)?),
            };
            let document = match (earlier.filter(|it| it.layout == layout), &*content) {
                (Some(parsed), _) => parsed.document,
                (None, Content::Text(source)) => Arc::new(Document::parse(source, &layout)?),
                (None, Content::Steam(list)) => Arc::new(list.document()),
            };
            let preview = Reading::of(&document, options, &progress).and_then(|reading| {
                let plan = Plan::new(&reading, &store.snapshot(), &progress)?;
                Ok(Preview::new(reading, plan))
            });
            Ok((Parsed { content, layout, document }, preview.map_err(Error::from)))
        });
    }

    fn save(&mut self, content: Arc<Content>, reading: Arc<Reading>) {
        let ((store, progress), keep_in_step) = (self.next_job(), self.keep_in_step);
        self.saving.start(move || {
            let plan = match &*content {
                Content::Text(_) => commit(&store, &reading, &progress),
                Content::Steam(list) => list.commit(&store, &reading, keep_in_step, &progress),
            };
            Ok(plan?.summary())
        });
    }

    fn take_plan(&mut self, planned: Result<(Parsed, Result<Preview>)>) {
        let preview = planned.and_then(|(parsed, preview)| {
            self.parsed = Some(parsed);
            preview
        });
        self.error = preview.as_ref().err().map(ToString::to_string);
        self.preview = preview.ok();
        if let Some(preview) = &self.preview {
            self.answers.asked.extend(&preview.reading.questions);
        }
    }

    pub fn show(&mut self, ui: &Ui) -> Option<Closed> {
        let is_saving = self.saving.is_running();
        match self.saving.take() {
            Some(Ok(summary)) => return Some(Closed::Imported(summary)),
            Some(Err(error)) => self.error = Some(error.to_string()),
            None => {}
        }
        let is_busy = self.planning.is_running() || is_saving;
        if let Some(planned) = self.planning.take() {
            self.take_plan(planned);
        }
        let width = if self.parsed.is_some() { 720.0 } else { 440.0 };
        let dialog = widgets::dialog(ui, "Import wishlist", width, |ui| {
            let height = (ui.content_rect().height() - 150.0).max(80.0);
            let area = ScrollArea::vertical().max_height(height).min_scrolled_height(height);
            area.show(ui, |ui| self.contents(ui, height, is_saving));
            if is_busy {
                self.progress_bar(ui);
            }
            self.buttons(ui, is_busy)
        });
        let is_escaped = !dialog.backdrop_response.clicked() && dialog.should_close();
        let closed = dialog.inner.or(is_escaped.then_some(Closed::Cancelled))?;
        self.progress.cancel();
        // Saving may be past the point of cancelling, so its own result says what happened.
        (!is_saving).then_some(closed)
    }

    fn contents(&mut self, ui: &mut Ui, height: f32, is_saving: bool) {
        let format = self.parsed.as_ref().map(|it| format!(" · {}", it.document.format));
        ui.weak(self.input.name() + &format.unwrap_or_default());
        if let Some(error) = &self.error {
            widgets::notice(ui, Level::Error, error);
        }
        let Some(parsed) = self.parsed.clone() else { return };
        if let Some(preview) = &self.preview {
            preview.notices(ui);
        }
        let answered = ui.add_enabled_ui(!is_saving, |ui| {
            if let Content::Steam(_) = &*parsed.content {
                ui.checkbox(&mut self.keep_in_step, "Keep in step with this Steam wishlist");
                ui.weak(super::settings::FOLLOWING);
            }
            self.answers.show(ui, &parsed.document)
        });
        if let Some(preview) = &mut self.preview {
            preview.show(ui, height - ui.min_rect().height());
        }
        if answered.inner {
            self.plan();
            ui.request_repaint();
        }
    }

    fn progress_bar(&self, ui: &mut Ui) {
        let (stage, share) = self.progress.report();
        ui.weak(format!("{stage}…"));
        let bar = ProgressBar::new(share).desired_height(4.0);
        ui.add(bar.fill(Colors::of(ui).accent_fill)).accessible_name("Progress");
        ui.request_repaint_after_secs(0.05);
    }

    fn buttons(&mut self, ui: &mut Ui, is_busy: bool) -> Option<Closed> {
        let Some((preview, parsed)) = self.preview.as_ref().zip(self.parsed.as_ref()) else {
            let is_profile = matches!(self.input, Input::Profile(_));
            let verb = match (is_busy, is_profile) {
                (true, _) => "Import",
                (false, true) => "Try again",
                (false, false) => "Choose another file",
            };
            return match dialog_buttons(ui, verb, !is_busy) {
                (true, _) if is_profile => {
                    self.plan();
                    None
                }
                (true, _) => Some(Closed::ChooseAnother),
                (false, cancelled) => cancelled.then_some(Closed::Cancelled),
            };
        };
        let count = preview.summary.added + preview.summary.updated;
        let verb = match count {
            0 if self.keep_in_step => "Keep in step".to_owned(),
            0 => "Nothing to import".to_owned(),
            _ => format!("Import {}", counted(count, "game")),
        };
        let can_import = (count > 0 || self.keep_in_step) && !is_busy;
        let (confirmed, cancelled) = dialog_buttons(ui, &verb, can_import);
        let nothing_focused = ui.memory(|memory| memory.focused().is_none());
        let entered = nothing_focused && ui.input(|input| input.key_pressed(egui::Key::Enter));
        if confirmed || (entered && can_import) {
            self.save(parsed.content.clone(), preview.reading.clone());
            ui.request_repaint();
        }
        cancelled.then_some(Closed::Cancelled)
    }
}
