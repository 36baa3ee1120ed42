//! Adding a game by hand, and editing any game.

use super::outcome::{Outcome, footer};
use crate::library::{Draft, Entry, Library};
use crate::store::GameId;
use egui::{Key, Response, TextEdit, Ui};
use std::path::{Path, PathBuf};
use tab_sdk::prelude::*;
use tab_sdk::theme::{ROW_HEIGHT, SPACING};

#[derive(Clone, Copy, PartialEq)]
enum PathField {
    Command,
    Folder,
    Cover,
}

#[derive(Default)]
pub struct Form {
    /// `None` for a new game.
    game: Option<GameId>,
    /// Whether a launcher can start it already.
    has_launcher: bool,
    draft: Draft,
    error: Option<String>,
    focus_given: bool,
    picker: Background<Option<(PathField, PathBuf)>>,
}

impl Form {
    pub fn for_game(game: &Entry) -> Self {
        Self {
            game: Some(game.id),
            has_launcher: game.records.iter().any(|record| !record.is_by_hand()),
            draft: Draft::of(game),
            ..Default::default()
        }
    }

    pub fn for_program(path: &Path) -> Self {
        let mut form = Self::default();
        form.fill(PathField::Command, path);
        form
    }

    pub fn heading(&self) -> &'static str {
        if self.game.is_some() { "Edit game" } else { "New game" }
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        library: &Library,
        files: &Import<dyn FileDialogs>,
    ) -> Outcome {
        match self.picker.take() {
            Some(Ok(Some((field, path)))) => self.fill(field, &path),
            Some(Err(error)) => self.error = Some(error.to_string()),
            _ => {}
        }
        let lines = self.fields(ui, files);
        // The first pass of a dialog only measures it, and cannot take the focus.
        if !self.focus_given && !ui.is_sizing_pass() {
            lines[0].request_focus();
            self.focus_given = true;
        }
        if let Some(error) = &self.error {
            widgets::notice(ui, Level::Error, error);
        }
        let left = lines
            .iter()
            .find(|line| line.lost_focus())
            .filter(|_| ui.input(|input| input.key_pressed(Key::Enter)));
        let (mut save, mut cancel) = (left.is_some(), false);
        footer(ui, |ui| {
            cancel = widgets::button(ui, "", "Cancel").clicked();
            save |=
                widgets::primary_button(ui, "", if self.game.is_some() { "Save" } else { "Add" })
                    .clicked();
        });
        if !save {
            return if cancel { Outcome::Closed } else { Outcome::Open };
        }
        let saved = match self.game {
            Some(id) => library.update(id, &self.draft).map(|undo| Outcome::Edited("Edited", undo)),
            None => library.add(&self.draft).map(|undo| Outcome::Edited("Added", undo)),
        };
        saved.unwrap_or_else(|error| {
            self.error = Some(error.to_string());
            left.unwrap_or(&lines[0]).request_focus();
            ui.request_repaint();
            Outcome::Open
        })
    }

    /// Returns the fields of one line, in which Enter saves.
    fn fields(&mut self, ui: &mut Ui, files: &Import<dyn FileDialogs>) -> [Response; 5] {
        let mut browse = None;
        let mut line = |name: &str, hint: &str, text: &mut String, field: Option<PathField>| {
            widgets::property(ui, name, |ui| {
                let width =
                    ui.available_width() - field.map_or(0.0, |_| ROW_HEIGHT + SPACING + 1.0);
                let response = ui
                    .add(styled(TextEdit::singleline(text), hint).desired_width(width))
                    .accessible_name(name);
                if field.is_some()
                    && widgets::icon_button(
                        ui,
                        "folder-open",
                        &format!("Browse for the {}", name.to_lowercase()),
                    )
                    .clicked()
                {
                    browse = field;
                }
                response
            })
        };
        let draft = &mut self.draft;
        let command_hint = if self.has_launcher {
            "Optional: another way to start it"
        } else {
            "A program and its arguments, or a link"
        };
        let lines = [
            line("Title", "", &mut draft.title, None),
            line("Command", command_hint, &mut draft.command, Some(PathField::Command)),
            line("Working folder", "The program's own", &mut draft.folder, Some(PathField::Folder)),
            line("Cover", "A PNG, JPEG or WebP image", &mut draft.cover, Some(PathField::Cover)),
            line("Tags", "Separated by commas", &mut draft.tags, None),
        ];
        widgets::property(ui, "Notes", |ui| {
            ui.vertical(|ui| {
                egui::ScrollArea::vertical().max_height(110.0).show(ui, |ui| {
                    ui.add(
                        styled(TextEdit::multiline(&mut draft.notes), "")
                            .desired_rows(3)
                            .desired_width(f32::INFINITY),
                    )
                    .accessible_name("Notes");
                });
            });
        });
        if let Some(field) = browse.filter(|_| !self.picker.is_running()) {
            let files = files.clone();
            self.picker.start(move || Ok(ask_for(field, &files)?.map(|path| (field, path))));
        }
        lines
    }

    fn fill(&mut self, field: PathField, path: &Path) {
        let Some(text) = path.to_str().map(String::from) else {
            self.error =
                Some(format!("The name of {} is not valid Unicode. Rename it.", path.display()));
            return;
        };
        match field {
            PathField::Command => {
                self.draft.command = crate::platform::join_command(&[text]);
                self.error = self.draft.follow_shortcut().err().map(|error| error.to_string());
            }
            PathField::Folder => self.draft.folder = text,
            PathField::Cover => self.draft.cover = text,
        }
        if field == PathField::Command && self.draft.title.is_empty() {
            self.draft.title =
                path.file_stem().unwrap_or_default().to_string_lossy().replace('_', " ");
        }
    }
}

fn styled<'a>(field: TextEdit<'a>, hint: &str) -> TextEdit<'a> {
    field.hint_text(hint.to_owned()).margin(egui::Margin::symmetric(SPACING as i8, 5))
}

fn ask_for(field: PathField, files: &Import<dyn FileDialogs>) -> Result<Option<PathBuf>> {
    match field {
        PathField::Command => files.open_file(FileDialog::new("Choose the game's program")),
        PathField::Folder => files.pick_folder(FileDialog::new("Choose the working folder")),
        PathField::Cover => files.open_file(
            FileDialog::new("Choose a cover").filter("Images", &["png", "jpg", "jpeg", "webp"]),
        ),
    }
}
