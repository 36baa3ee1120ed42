//! Handles files that are dragged over the window, or copied in a file manager and pasted.

use egui::{Context, Event, FullOutput, OutputCommand, RawInput, ViewportCommand};
use std::{
    path::{Path, PathBuf},
    sync::Arc,
};
use tab_host::catalog;
use tab_sdk::{theme::Colors, widgets};

/// The words that tell the user how to add a file, in a way that works on every desktop of this
/// system. Wayland delivers no drops, and only Linux's file managers copy a file as text.
pub const HOW_TO_ADD_A_FILE: &str = if cfg!(all(unix, not(target_os = "macos"))) {
    "copy and paste its file into"
} else {
    "drop its file on"
};

const MAX_PASTED_BYTES: usize = 64 << 10;

/// Says what dropping a plugin would do, while one is dragged over the window.
pub fn show_drop_hint(context: &Context) {
    let has_plugin = context.input(|input| {
        let mut paths = input.raw.hovered_files.iter().filter_map(|file| file.path.as_deref());
        paths.any(catalog::is_library_name)
    });
    if !has_plugin {
        return;
    }
    let colors = Colors::of(context);
    let window = context.content_rect();
    let area = egui::Area::new(egui::Id::unique("drop hint")).order(egui::Order::Tooltip);
    area.fixed_pos(window.min).interactable(false).show(context, |ui| {
        ui.set_min_size(window.size());
        ui.set_max_size(window.size());
        let fill = colors.surface.gamma_multiply(0.94);
        let edge = (2.0, colors.accent);
        ui.painter().rect(window.shrink(6.0), 6, fill, edge, egui::StrokeKind::Inside);
        let text = "You are asked before anything is installed.";
        widgets::empty_state(ui, "download", "Drop to install this plugin", text, |_| ());
    });
}

/// An egui plugin that treats a file pasted outside a text field as a dropped file. Under Wayland
/// the window receives no drops, so pasting takes their place.
#[derive(Default)]
pub struct FilePaste {
    is_editing_text: bool,
    /// Whether the app, and not the user, started the next paste. A tab may read any dropped file,
    /// so it must not be able to choose the file by requesting a paste.
    is_paste_requested: bool,
    /// The paths that the app last put on the clipboard. Pasting them is not a drop, for the same
    /// reason.
    paths_copied_in_app: Vec<PathBuf>,
    has_pasted: bool,
}

/// Whether this is a shell's own window, which installs plugins that are pasted into it or dropped on
/// it. In another app's window, that input belongs to the app.
pub fn is_shell_window(context: &Context) -> bool {
    context.plugin_opt::<FilePaste>().is_some()
}

/// The position at which this frame's files were dropped. It is `None` for pasted files, which go
/// to the active tab.
pub fn drop_position(context: &Context) -> Option<egui::Pos2> {
    let has_pasted = context.plugin_opt::<FilePaste>().is_some_and(|paste| paste.lock().has_pasted);
    if has_pasted { None } else { context.pointer_hover_pos() }
}

impl egui::Plugin for FilePaste {
    fn debug_name(&self) -> &'static str {
        "pasted files"
    }

    fn input_hook(&mut self, _: &Context, input: &mut RawInput) {
        self.has_pasted = false;
        if std::mem::take(&mut self.is_paste_requested) || self.is_editing_text {
            return;
        }
        input.events.retain(|event| {
            let Event::Paste(text) = event else { return true };
            let paths = parse_paths(text);
            let is_file =
                |path: &PathBuf| !self.paths_copied_in_app.contains(path) && path.exists();
            if paths.is_empty() || !paths.iter().all(is_file) {
                return true;
            }
            input
                .dropped_files
                .extend(paths.into_iter().map(|path| Arc::new(PastedFile(path)) as _));
            self.has_pasted = true;
            false
        });
    }

    fn output_hook(&mut self, _: &Context, output: &mut FullOutput) {
        // A list with type-ahead also enables the input method, but with an empty rectangle.
        self.is_editing_text = output.platform_output.ime.is_some_and(|ime| ime.rect.is_positive());
        let mut commands = output.viewport_output.values().flat_map(|viewport| &viewport.commands);
        self.is_paste_requested |=
            commands.any(|command| *command == ViewportCommand::RequestPaste);
        for command in &output.platform_output.commands {
            if let OutputCommand::CopyText(text) = command {
                let lines = text.lines().take(MAX_PASTED_BYTES);
                self.paths_copied_in_app = lines.flat_map(parse_paths).collect();
            }
        }
    }
}

/// File managers copy one path or `file:` URL per line. Any other text yields no paths.
fn parse_paths(text: &str) -> Vec<PathBuf> {
    let path = |line: &str| match url::Url::parse(line) {
        Ok(url) if url.scheme() == "file" => url.to_file_path().ok(),
        _ => Some(PathBuf::from(line)).filter(|path| path.is_absolute()),
    };
    if text.len() > MAX_PASTED_BYTES {
        return Vec::new();
    }
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    lines.map(path).collect::<Option<_>>().unwrap_or_default()
}

#[derive(Debug)]
struct PastedFile(PathBuf);

impl egui::DroppedFile for PastedFile {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}

#[cfg(all(test, unix))] // These are Unix's paths.
mod tests {
    use super::*;

    #[test]
    fn only_a_list_of_paths_or_file_urls_names_files() {
        let paths = parse_paths("file:///a/b%20c.csv\r\n/d e\n");
        assert_eq!(paths, [Path::new("/a/b c.csv"), Path::new("/d e")]);
        for text in ["", "notes.txt", "/a\nand more", "https://example.org/a", "file://host/a"] {
            assert!(parse_paths(text).is_empty(), "{text}");
        }
    }
}
