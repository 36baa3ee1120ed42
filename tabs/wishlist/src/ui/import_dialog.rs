//! The dialog that reads an import's input, previews it and saves it.

use std::path::PathBuf;
use std::sync::Arc;
use tab_sdk::egui::{ProgressBar, ScrollArea, Ui};
use tab_sdk::prelude::*;

use super::controls::{Confirm, dialog_buttons};
use super::import_options::ImportOptionsForm;
use super::import_preview::ImportPreview;
use crate::database::Database;
use crate::import::{Document, FormatOverrides, ImportSource, ParsedImport, Plan, Summary, commit};
use crate::model::SteamProfile;
use crate::progress::Progress;
use crate::services::Steam;
use crate::steam_wishlist::{ImportMode, SteamWishlist, profile_name};
use crate::text::format_count;

/// Something that the user wants to import.
#[derive(Clone)]
pub enum Input {
    File(PathBuf),
    Pasted(String),
    Profile(SteamProfile),
}

/// The data of an input. It is kept so that changing an option does not read or fetch it again.
enum Content {
    Text(ImportSource),
    Steam(SteamWishlist),
}

impl Input {
    fn name(&self) -> String {
        match self {
            Self::File(path) => path.file_name().unwrap_or_default().to_string_lossy().into(),
            Self::Pasted(_) => "Pasted text".to_owned(),
            Self::Profile(profile) => profile_name(profile),
        }
    }

    fn read(&self, database: &Database, steam: &Steam, progress: &Progress) -> Result<Content> {
        Ok(match self {
            Self::File(path) => Content::Text(ImportSource::read(path, self.name())?),
            Self::Pasted(text) => {
                Content::Text(ImportSource { name: "the text".into(), bytes: text.clone().into() })
            }
            Self::Profile(profile) => {
                Content::Steam(SteamWishlist::fetch(database, steam, profile, progress)?)
            }
        })
    }
}

/// An input's data, and the document that was parsed from it with these overrides.
#[derive(Clone)]
struct LoadedInput {
    content: Arc<Content>,
    overrides: FormatOverrides,
    document: Arc<Document>,
}

/// The state of one import. Reading, planning and saving run in the background.
pub struct ImportDialog {
    input: Input,
    database: Arc<Database>,
    steam: Arc<Steam>,
    progress: Arc<Progress>,
    loaded: Option<LoadedInput>,
    options_form: ImportOptionsForm,
    follow: bool,
    planning: Background<(LoadedInput, Result<ImportPreview>)>,
    saving: Background<Summary>,
    preview: Option<ImportPreview>,
    error: Option<String>,
}

/// How the import dialog was closed.
pub enum Closed {
    Imported(Summary),
    Cancelled,
    ChooseAnother,
}

impl ImportDialog {
    pub fn new(input: Input, database: Arc<Database>, steam: Arc<Steam>) -> Self {
        let mut dialog = Self {
            input,
            database,
            steam,
            progress: Arc::default(),
            loaded: None,
            options_form: ImportOptionsForm::default(),
            follow: false,
            planning: Background::default(),
            saving: Background::default(),
            preview: None,
            error: None,
        };
        dialog.start_planning();
        dialog
    }

    /// Cancels the running job, if any, and creates the progress for the next job.
    fn next_job(&mut self) -> (Arc<Database>, Arc<Progress>) {
        std::mem::take(&mut self.progress).cancel();
        self.progress.begin("Opening", 1);
        self.error = None;
        (self.database.clone(), self.progress.clone())
    }

    /// Starts building the preview with the current options.
    fn start_planning(&mut self) {
        let (database, progress) = self.next_job();
        let input = self.input.clone();
        let steam = self.steam.clone();
        let earlier = self.loaded.clone();
        self.options_form.options.market = database.snapshot().settings.market();
        let options = self.options_form.options;
        let overrides = self.options_form.overrides.clone();
        self.planning.start(move || {
            let content = match &earlier {
                Some(loaded) => loaded.content.clone(),
                None => Arc::new(input.read(&database, &steam, &progress)?),
            };
            let document = match (earlier.filter(|it| it.overrides == overrides), &*content) {
                (Some(loaded), _) => loaded.document,
                (None, Content::Text(source)) => Arc::new(Document::parse(source, &overrides)?),
                (None, Content::Steam(list)) => Arc::new(list.document()),
            };
            let preview = ParsedImport::new(&document, options, &progress).and_then(|parsed| {
                let plan = Plan::new(&parsed, &database.snapshot(), &progress)?;
                Ok(ImportPreview::new(parsed, plan))
            });
            Ok((LoadedInput { content, overrides, document }, preview.map_err(Error::from)))
        });
    }

    fn save(&mut self, content: Arc<Content>, parsed: Arc<ParsedImport>) {
        let (database, progress) = self.next_job();
        let mode = if self.follow { ImportMode::Follow } else { ImportMode::Once };
        self.saving.start(move || {
            let plan = match &*content {
                Content::Text(_) => commit(&database, &parsed, &progress),
                Content::Steam(list) => list.commit(&database, &parsed, mode, &progress),
            };
            Ok(plan?.summary())
        });
    }

    fn finish_planning(&mut self, planned: Result<(LoadedInput, Result<ImportPreview>)>) {
        let preview = planned.and_then(|(loaded, preview)| {
            self.loaded = Some(loaded);
            preview
        });
        self.error = preview.as_ref().err().map(ToString::to_string);
        self.preview = preview.ok();
        if let Some(preview) = &self.preview {
            self.options_form.ambiguities.extend(&preview.parsed.ambiguities);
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
            self.finish_planning(planned);
        }
        let width = if self.loaded.is_some() { 720.0 } else { 440.0 };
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
        // It may be too late to cancel saving, so the dialog stays open until that job reports.
        if is_saving { None } else { Some(closed) }
    }

    fn contents(&mut self, ui: &mut Ui, height: f32, is_saving: bool) {
        let format = self.loaded.as_ref().map(|it| format!(" · {}", it.document.format));
        ui.weak(self.input.name() + &format.unwrap_or_default());
        if let Some(error) = &self.error {
            widgets::notice(ui, Level::Error, error);
        }
        let Some(loaded) = self.loaded.clone() else { return };
        if let Some(preview) = &self.preview {
            preview.show_notices(ui);
        }
        let options_changed = ui.add_enabled_ui(!is_saving, |ui| {
            if let Content::Steam(_) = &*loaded.content {
                ui.checkbox(&mut self.follow, "Keep in step with this Steam wishlist");
                ui.weak(super::settings::FOLLOW_EXPLANATION);
            }
            self.options_form.show(ui, &loaded.document)
        });
        if let Some(preview) = &mut self.preview {
            preview.show(ui, height - ui.min_rect().height());
        }
        if options_changed.inner {
            self.start_planning();
            ui.request_repaint();
        }
    }

    fn progress_bar(&self, ui: &mut Ui) {
        let (stage, fraction) = self.progress.report();
        ui.weak(format!("{stage}…"));
        let bar = ProgressBar::new(fraction).desired_height(4.0);
        ui.add(bar.fill(Colors::of(ui).accent_fill)).accessible_name("Progress");
        ui.request_repaint_after_secs(0.05);
    }

    /// The buttons while there is no preview, because it is still loading or has failed.
    fn buttons_without_preview(&mut self, ui: &mut Ui, is_busy: bool) -> Option<Closed> {
        let is_profile = matches!(self.input, Input::Profile(_));
        let verb = match (is_busy, is_profile) {
            (true, _) => "Import",
            (false, true) => "Try again",
            (false, false) => "Choose another file",
        };
        let buttons = dialog_buttons(ui, verb, Confirm::enabled_if(!is_busy));
        if buttons.confirmed && is_profile {
            self.start_planning();
            None
        } else if buttons.confirmed {
            Some(Closed::ChooseAnother)
        } else {
            buttons.cancelled.then_some(Closed::Cancelled)
        }
    }

    fn buttons(&mut self, ui: &mut Ui, is_busy: bool) -> Option<Closed> {
        let Some((preview, loaded)) = self.preview.as_ref().zip(self.loaded.as_ref()) else {
            return self.buttons_without_preview(ui, is_busy);
        };
        let count = preview.summary.added + preview.summary.updated;
        let verb = match count {
            0 if self.follow => "Keep in step".to_owned(),
            0 => "Nothing to import".to_owned(),
            _ => format!("Import {}", format_count(count, "game")),
        };
        let can_import = (count > 0 || self.follow) && !is_busy;
        let buttons = dialog_buttons(ui, &verb, Confirm::enabled_if(can_import));
        let nothing_focused = ui.memory(|memory| memory.focused().is_none());
        let entered = nothing_focused && ui.input(|input| input.key_pressed(egui::Key::Enter));
        if buttons.confirmed || (entered && can_import) {
            self.save(loaded.content.clone(), preview.parsed.clone());
            ui.request_repaint();
        }
        buttons.cancelled.then_some(Closed::Cancelled)
    }
}
