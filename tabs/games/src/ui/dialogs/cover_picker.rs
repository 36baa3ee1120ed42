//! The dialog for choosing a game's cover from its links, from Steam's store or from a file.

use super::form::cover_file_dialog;
use super::outcome::{DialogOutcome, field_leaving, focus_once, footer, is_submitted};
use crate::covers::{Candidate, CoverFetcher, linked_candidates};
use crate::library::{Change, Library, LibraryGame};
use crate::ui::intent::Intent;
use crate::ui::undo_history::UndoHistory;
use egui::text::LayoutJob;
use egui::{FontId, Rect, Role, ScrollArea, Sense, StrokeKind, Ui, Vec2, WidgetInfo, vec2};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use tab_kit::pictures::{Picture, PictureCache};
use tab_sdk::prelude::*;
use tab_sdk::theme::{RADIUS, WINDOW_RADIUS};

const PICTURE: Vec2 = vec2(104.0, 156.0);
const TILE: Vec2 = vec2(112.0, 194.0);
const GAP: f32 = 4.0;
/// The height that the dialog needs for everything but the pictures.
const OTHER_HEIGHT: f32 = 220.0;

/// The state of the cover picker.
pub struct CoverPicker {
    game: Arc<LibraryGame>,
    fetcher: CoverFetcher,
    /// Its downloads replace those of the list behind the dialog, so they come first.
    pictures: PictureCache,
    linked: Vec<Candidate>,
    typed: String,
    search: Background<Vec<Candidate>>,
    has_searched: bool,
    file: Background<Option<PathBuf>>,
    focus_given: bool,
    error: Option<String>,
}

impl CoverPicker {
    pub fn new(game: &Arc<LibraryGame>, fetcher: CoverFetcher) -> Self {
        Self {
            game: game.clone(),
            pictures: PictureCache::default().with_downloads(fetcher.links.clone()),
            fetcher,
            linked: linked_candidates(game),
            typed: game.title.clone(),
            search: Background::default(),
            has_searched: false,
            file: Background::default(),
            focus_given: false,
            error: None,
        }
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        library: &Library,
        files: &Import<dyn FileDialogs>,
        history: &mut UndoHistory,
        intents: &mut Vec<Intent>,
    ) -> DialogOutcome {
        let mut chosen = self.file.take().and_then(Result::transpose);
        let candidates = self.candidates(ui, intents);
        if let Some(url) = self.grid(ui, &candidates) {
            chosen = Some(self.fetcher.keep(&url).map_err(Into::into));
        }
        self.pictures.end_frame(ui);
        if let Some(error) = &self.error {
            widgets::notice(ui, Level::Error, error);
        }
        let mut cancel = false;
        footer(ui, |ui| {
            if self.game.edits.cover.is_some()
                && widgets::button(ui, "rotate-ccw", "Use the automatic cover").clicked()
            {
                chosen = Some(Ok(PathBuf::new()));
            }
            let browse = widgets::button(ui, "folder-open", "Choose a file");
            focus_once(ui, &browse, &mut self.focus_given);
            if browse.clicked() && !self.file.is_running() {
                let files = files.clone();
                self.file.start(move || files.open_file(cover_file_dialog()));
            }
            cancel = widgets::button(ui, "", "Cancel").clicked();
        });
        match chosen.map(|path| self.set_cover(&path?, library, history)) {
            Some(Ok(())) => return DialogOutcome::Closed,
            Some(Err(error)) => self.error = Some(error.to_string()),
            None => {}
        }
        if cancel { DialogOutcome::Closed } else { DialogOutcome::Open }
    }

    fn set_cover(&self, path: &Path, library: &Library, history: &mut UndoHistory) -> Result<()> {
        Ok(history.apply(library, &[self.game.id], Change::Cover(path.to_string_lossy().into()))?)
    }

    /// Draws the search, or says why there is none. Returns the pictures to offer.
    fn candidates(&mut self, ui: &mut Ui, intents: &mut Vec<Intent>) -> Vec<Candidate> {
        if self.game.searchable_title().is_none() {
            ui.weak("This game comes from a confined plugin, so no cover is fetched for it.");
            return Vec::new();
        }
        if !self.fetcher.links.is_enabled() {
            settings_hint(ui, "To pick a cover from the web, turn on fetching covers.", intents);
            return Vec::new();
        }
        let mut candidates = self.linked.clone();
        if !self.fetcher.titles.is_enabled() {
            settings_hint(ui, "To pick from Steam's covers, turn on searching by title.", intents);
            return candidates;
        }
        self.search_row(ui);
        let is_running = self.search.is_running();
        let status = match self.search.get() {
            Some(Err(error)) if !is_running => {
                widgets::notice(ui, Level::Warning, &format!("Steam was not searched. {error}"));
                return candidates;
            }
            Some(Ok(found)) if !is_running => {
                candidates.extend_from_slice(found);
                if found.is_empty() {
                    "Steam has no such game. Try another text."
                } else {
                    "Pick the picture to use."
                }
            }
            _ => "Searching Steam…",
        };
        widgets::announce(&ui.weak(status));
        candidates
    }

    fn search_row(&mut self, ui: &mut Ui) {
        ui.horizontal(|ui| {
            let field = field_leaving(ui, 126.0, "Title to search for", &mut self.typed);
            focus_once(ui, &field, &mut self.focus_given);
            let is_clicked = widgets::button(ui, "search", "Search Steam").clicked();
            let is_entered = is_submitted(ui, &field);
            if is_entered {
                field.request_focus();
            }
            if (is_clicked || is_entered || !self.has_searched) && !self.typed.trim().is_empty() {
                self.has_searched = true;
                let fetcher = self.fetcher.clone();
                let text = self.typed.clone();
                self.search.start(move || Ok(fetcher.search(&text)?));
            }
        });
    }

    /// Returns the URL of the picture that was picked in this frame.
    fn grid(&mut self, ui: &mut Ui, candidates: &[Candidate]) -> Option<String> {
        if candidates.is_empty() && !self.has_searched {
            return None;
        }
        // The height is fixed, so that the dialog does not move when a search ends.
        let lines = if self.has_searched { 2.0 } else { 1.0 };
        let height = (lines * (TILE.y + GAP))
            .min(ui.content_rect().height() - OTHER_HEIGHT)
            .max(TILE.y / 2.0);
        let mut picked = None;
        let area = ScrollArea::vertical().max_height(height).min_scrolled_height(height);
        area.auto_shrink(false).show(ui, |ui| {
            ui.horizontal_wrapped(|ui| {
                ui.spacing_mut().item_spacing = Vec2::splat(GAP);
                for candidate in candidates {
                    if self.tile(ui, candidate) {
                        picked = Some(candidate.url.clone());
                    }
                }
            });
        });
        if let Some(cause) = self.fetcher.links.last_error() {
            widgets::notice(
                ui,
                Level::Warning,
                &format!("A picture could not be fetched. {cause}"),
            );
        }
        picked
    }

    /// Returns whether the tile was clicked. It can be only once its picture has arrived.
    fn tile(&mut self, ui: &mut Ui, candidate: &Candidate) -> bool {
        let colors = Colors::of(ui);
        let picture = self.pictures.url(&candidate.url, PICTURE);
        let is_ready = matches!(picture, Picture::Ready(_));
        let (rect, response) =
            ui.allocate_exact_size(TILE, if is_ready { Sense::click() } else { Sense::hover() });
        let name = format!("Use {}", candidate.label);
        response.widget_info(|| WidgetInfo::labeled(Role::Button, is_ready, &name));
        if response.gained_focus() {
            response.scroll_to_me(None);
        }
        if response.has_focus() {
            ui.painter().rect(
                rect,
                WINDOW_RADIUS,
                colors.accent_soft,
                (1.0, colors.accent),
                StrokeKind::Inside,
            );
        } else if is_ready && response.hovered() {
            ui.painter().rect_filled(rect, WINDOW_RADIUS, colors.control_hover);
        }
        let frame = Rect::from_min_size(rect.min + Vec2::splat(GAP), PICTURE);
        Picture::Missing.paint(ui, frame, RADIUS);
        if let Picture::Ready(texture) = picture {
            let size = texture.size * (PICTURE / texture.size).min_elem();
            picture.paint(ui, Rect::from_center_size(frame.center(), size), RADIUS);
        } else {
            let icon = if self.fetcher.links.is_unavailable(&candidate.url) {
                "image-off"
            } else {
                "ellipsis"
            };
            widgets::paint_icon(ui.painter(), frame.center(), icon, 20.0, colors.text_subdued);
        }
        let font = FontId::proportional(11.0);
        let mut caption = LayoutJob::simple(candidate.label.clone(), font, colors.text, PICTURE.x);
        caption.wrap.max_rows = 2;
        let corner = frame.left_bottom() + vec2(0.0, GAP);
        ui.painter().galley(corner, ui.painter().layout_job(caption), colors.text);
        response.on_hover_text(&candidate.label).clicked()
    }
}

fn settings_hint(ui: &mut Ui, text: &str, intents: &mut Vec<Intent>) {
    ui.horizontal_wrapped(|ui| {
        ui.weak(text);
        if widgets::button(ui, "settings", "Open Settings").clicked() {
            intents.push(Intent::OpenSettings);
        }
    });
}
