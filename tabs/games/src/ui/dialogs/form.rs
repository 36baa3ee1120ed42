//! The form for adding a game by hand, and for editing any game.

use super::outcome::{DialogOutcome, focus_once, footer};
use crate::library::{GameDraft, Library, LibraryGame, launcher_genres, launcher_year};
use crate::store::GameId;
use crate::ui::completion;
use egui::{Key, Response, TextEdit, Ui};
use std::path::{Path, PathBuf};
use tab_sdk::prelude::*;
use tab_sdk::theme::{ROW_HEIGHT, SPACING};

/// The room for a button after a field.
const BUTTON_WIDTH: f32 = ROW_HEIGHT + SPACING + 1.0;

#[derive(Clone, Copy, PartialEq)]
enum PathField {
    Command,
    Folder,
    Cover,
}

/// The state of the form.
#[derive(Default)]
pub struct GameForm {
    /// `None` for a new game.
    game: Option<GameId>,
    /// Whether a launcher can already start the game.
    has_launcher: bool,
    draft: GameDraft,
    /// What applies while the fields for the genre and the year are empty.
    launcher_genres: String,
    launcher_year: String,
    error: Option<String>,
    focus_given: bool,
    picker: Background<Option<(PathField, PathBuf)>>,
}

impl GameForm {
    pub fn for_game(game: &LibraryGame) -> Self {
        Self {
            game: Some(game.id),
            has_launcher: game.records.iter().any(|record| !record.is_manual()),
            draft: GameDraft::of(game),
            launcher_genres: launcher_genres(&game.records).join(", "),
            launcher_year: launcher_year(&game.records)
                .map(|year| year.to_string())
                .unwrap_or_default(),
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
    ) -> DialogOutcome {
        match self.picker.take() {
            Some(Ok(Some((field, path)))) => self.fill(field, &path),
            Some(Err(error)) => self.error = Some(error.to_string()),
            _ => {}
        }
        let lines = self.fields(ui, files);
        focus_once(ui, &lines[0], &mut self.focus_given);
        if let Some(error) = &self.error {
            widgets::notice(ui, Level::Error, error);
        }
        let entered = ui.input(|input| input.key_pressed(Key::Enter));
        let submitted = lines.iter().find(|line| entered && line.lost_focus());
        let mut save = submitted.is_some();
        let mut cancel = false;
        footer(ui, |ui| {
            cancel = widgets::button(ui, "", "Cancel").clicked();
            save |=
                widgets::primary_button(ui, "", if self.game.is_some() { "Save" } else { "Add" })
                    .clicked();
        });
        if !save {
            return if cancel { DialogOutcome::Closed } else { DialogOutcome::Open };
        }
        let saved = match self.game {
            Some(id) => {
                library.update(id, &self.draft).map(|undo| DialogOutcome::Edited("Edited", undo))
            }
            None => library.add(&self.draft).map(|undo| DialogOutcome::Edited("Added", undo)),
        };
        saved.unwrap_or_else(|error| {
            self.error = Some(error.to_string());
            submitted.unwrap_or(&lines[0]).request_focus();
            ui.request_repaint();
            DialogOutcome::Open
        })
    }

    /// Draws the fields. Returns the single-line ones, in which Enter saves the form.
    fn fields(&mut self, ui: &mut Ui, files: &Import<dyn FileDialogs>) -> [Response; 7] {
        let mut browse = None;
        let mut line = |name: &str, hint: &str, text: &mut String, field: Option<PathField>| {
            widgets::property(ui, name, |ui| {
                let button_width = if field.is_some() { BUTTON_WIDTH } else { 0.0 };
                let width = ui.available_width() - button_width;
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
            line(
                "Cover",
                "A PNG, JPEG, WebP or SVG image",
                &mut draft.cover,
                Some(PathField::Cover),
            ),
            line("Tags", "Separated by commas", &mut draft.tags, None),
            overriding_line(
                ui,
                "Genre",
                "Separated by commas",
                &self.launcher_genres,
                &mut draft.genres,
            ),
            overriding_line(ui, "Year", "Such as 1998", &self.launcher_year, &mut draft.year),
        ];
        widgets::property(ui, "Completion", |ui| {
            if let Some(chosen) = completion::menu(ui, "Completion", Some(draft.completion)) {
                draft.completion = chosen;
            }
        });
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
        if let Some(field) = browse
            && !self.picker.is_running()
        {
            let files = files.clone();
            self.picker.start(move || Ok(pick_path(field, &files)?.map(|path| (field, path))));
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

/// A field whose text replaces the launcher's value, with a button that returns to that value.
fn overriding_line(
    ui: &mut Ui,
    name: &str,
    hint: &str,
    launchers: &str,
    text: &mut String,
) -> Response {
    widgets::property(ui, name, |ui| {
        let can_reset = !text.is_empty() && !launchers.is_empty();
        let width = ui.available_width() - if can_reset { BUTTON_WIDTH } else { 0.0 };
        let hint = if launchers.is_empty() {
            hint.into()
        } else {
            format!("{launchers} (from its launcher)")
        };
        let field = ui.add(styled(TextEdit::singleline(text), &hint).desired_width(width));
        if can_reset
            && widgets::icon_button(ui, "rotate-ccw", &format!("Reset to {launchers}")).clicked()
        {
            text.clear();
            field.request_focus();
        }
        field.accessible_name(name)
    })
}

pub fn cover_file_dialog() -> FileDialog {
    FileDialog::new("Choose a cover").filter("Images", &["png", "jpg", "jpeg", "webp", "svg"])
}

fn styled<'a>(field: TextEdit<'a>, hint: &str) -> TextEdit<'a> {
    field.hint_text(hint.to_owned()).margin(egui::Margin::symmetric(SPACING as i8, 5))
}

fn pick_path(field: PathField, files: &Import<dyn FileDialogs>) -> Result<Option<PathBuf>> {
    match field {
        PathField::Command => files.open_file(FileDialog::new("Choose the game's program")),
        PathField::Folder => files.pick_folder(FileDialog::new("Choose the working folder")),
        PathField::Cover => files.open_file(cover_file_dialog()),
    }
}
