//! The dialog for saving the current filter, and for renaming, replacing and deleting saved ones.

use super::outcome::{DialogOutcome, field_leaving, focus_once, footer, is_submitted};
use crate::error::Result;
use crate::library::{Library, Undo};
use crate::search::Filter;
use crate::store::SavedFilter;
use crate::ui::undo_history::UndoHistory;
use egui::{Label, ScrollArea, Ui};
use tab_kit::text::one_line;
use tab_sdk::prelude::*;
use tab_sdk::theme::ROW_HEIGHT;

const MAX_HEIGHT: f32 = 10.0 * ROW_HEIGHT;
const ROW_BUTTONS_WIDTH: f32 = 3.0 * (ROW_HEIGHT + 2.0);

/// What the user asked for in this frame. Each has the name of a filter.
enum Request {
    Save(String),
    Rename { name: String, new_name: String },
    Delete(String),
}

struct Renaming {
    name: String,
    typed: String,
    focus_given: bool,
}

/// The state of the dialog.
pub struct SavedFiltersDialog {
    /// The current filter as JSON, or `None` if nothing is filtered.
    current: Option<String>,
    typed: String,
    renaming: Option<Renaming>,
    focus_given: bool,
    error: Option<String>,
}

impl SavedFiltersDialog {
    pub fn new(filter: &Filter) -> Result<Self> {
        let is_filtered = *filter != Filter::default();
        Ok(Self {
            current: if is_filtered { Some(serde_json::to_string(filter)?) } else { None },
            typed: String::new(),
            renaming: None,
            focus_given: false,
            error: None,
        })
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        library: &Library,
        history: &mut UndoHistory,
    ) -> DialogOutcome {
        let snapshot = library.snapshot();
        let saved = &snapshot.saved_filters;
        let mut request = self.save_row(ui, saved);
        if !saved.is_empty() {
            ui.separator();
            ScrollArea::vertical().max_height(MAX_HEIGHT).auto_shrink([false, true]).show(
                ui,
                |ui| {
                    ui.spacing_mut().item_spacing = egui::vec2(2.0, 2.0);
                    for SavedFilter { name, .. } in saved {
                        let row =
                            ui.push_id(name, |ui| ui.horizontal(|ui| self.row(ui, name)).inner);
                        request = request.take().or(row.inner);
                    }
                },
            );
        }
        if let Some(error) = &self.error {
            widgets::notice(ui, Level::Error, error);
        }
        let mut close = false;
        footer(ui, |ui| close = widgets::button(ui, "", "Close").clicked());
        if let Some(request) = request {
            match self.perform(&request, library) {
                Ok((description, undo)) => {
                    history.push(description, undo);
                    close = matches!(request, Request::Save(_));
                    self.renaming = None;
                    self.error = None;
                }
                Err(error) => self.error = Some(error.to_string()),
            }
            match &mut self.renaming {
                Some(renaming) => renaming.focus_given = false,
                None => self.focus_given = false,
            }
            ui.request_repaint();
        }
        if close { DialogOutcome::Closed } else { DialogOutcome::Open }
    }

    fn save_row(&mut self, ui: &mut Ui, saved: &[SavedFilter]) -> Option<Request> {
        if self.current.is_none() {
            ui.weak(
                "To save a filter, first search or filter your games, and then come back here.",
            );
            return None;
        }
        ui.weak("Save the current search and filters under a name.");
        let row = ui.horizontal(|ui| {
            let name = one_line(&self.typed);
            let is_taken = saved.iter().any(|entry| entry.name == name);
            let (text, width) = if is_taken { ("Replace", 76.0) } else { ("Save", 58.0) };
            let field = field_leaving(ui, width, "Name of the filter", &mut self.typed);
            focus_once(ui, &field, &mut self.focus_given);
            let is_clicked = widgets::primary_button(ui, "", text).clicked();
            (is_clicked || is_submitted(ui, &field)).then(|| Request::Save(one_line(&self.typed)))
        });
        row.inner
    }

    fn row(&mut self, ui: &mut Ui, name: &str) -> Option<Request> {
        if let Some(renaming) = self.renaming.as_mut().filter(|renaming| renaming.name == name) {
            let field = field_leaving(ui, ROW_BUTTONS_WIDTH, "New name", &mut renaming.typed);
            focus_once(ui, &field, &mut renaming.focus_given);
            let is_clicked = widgets::icon_button(ui, "check", "Use this name").clicked();
            let new_name = one_line(&renaming.typed);
            return (is_clicked || is_submitted(ui, &field))
                .then(|| Request::Rename { name: name.into(), new_name });
        }
        ui.scope(|ui| {
            ui.set_width(ui.available_width() - ROW_BUTTONS_WIDTH);
            ui.add(Label::new(name).truncate());
        });
        if widgets::icon_button(ui, "pencil", &format!("Rename {name}")).clicked() {
            self.renaming =
                Some(Renaming { name: name.into(), typed: name.into(), focus_given: false });
        }
        let replace = ui.add_enabled_ui(self.current.is_some(), |ui| {
            widgets::icon_button(ui, "save", &format!("Replace {name} with the current filter"))
        });
        if widgets::icon_button(ui, "trash-2", &format!("Delete {name}")).clicked() {
            return Some(Request::Delete(name.into()));
        }
        replace.inner.clicked().then(|| Request::Save(name.into()))
    }

    fn perform(&self, request: &Request, library: &Library) -> Result<(String, Undo)> {
        Ok(match request {
            Request::Save(name) => {
                let filter = self.current.as_deref().unwrap_or("{}");
                (format!("Saved the filter “{name}”"), library.save_filter(name, filter)?)
            }
            Request::Rename { name, new_name } => (
                format!("Renamed the filter “{name}” to “{new_name}”"),
                library.rename_filter(name, new_name)?,
            ),
            Request::Delete(name) => {
                (format!("Deleted the filter “{name}”"), library.delete_filter(name)?)
            }
        })
    }
}
