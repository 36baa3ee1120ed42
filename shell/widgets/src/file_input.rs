//! Files that come into the window: dragged over it, or copied in a file manager and pasted.

use egui::{Context, Event, FullOutput, OutputCommand, RawInput, ViewportCommand};
use std::{
    path::{Path, PathBuf},
    sync::Arc,
};
use tab_host::catalog;
use tab_sdk::{theme::Colors, widgets};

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
    let (colors, window) = (Colors::of(context), context.content_rect());
    let area = egui::Area::new(egui::Id::unique("drop hint")).order(egui::Order::Tooltip);
    area.fixed_pos(window.min).interactable(false).show(context, |ui| {
        ui.set_min_size(window.size());
        ui.set_max_size(window.size());
        let (fill, edge) = (colors.surface.gamma_multiply(0.94), (2.0, colors.accent));
        ui.painter().rect(window.shrink(6.0), 6, fill, edge, egui::StrokeKind::Inside);
        let text = "You are asked before anything is installed.";
        widgets::empty_state(ui, "download", "Drop to install this plugin", text, |_| ());
    });
}

/// Makes pasting a file, outside a text field, the same as dropping it. Under Wayland the window
/// gets no drops.
#[derive(Default)]
pub struct FilePaste {
    is_editing: bool,
    /// A tab gets to read a dropped file, so it must not be able to choose one: neither by asking
    /// for the paste, nor by putting a path on the clipboard.
    is_requested: bool,
    copied_here: Vec<PathBuf>,
    has_pasted: bool,
}

/// Where this frame's files land, unless they were pasted and so go where the keyboard is.
pub fn drop_position(context: &Context) -> Option<egui::Pos2> {
    let has_pasted = context.plugin_or_default::<FilePaste>().lock().has_pasted;
    context.pointer_hover_pos().filter(|_| !has_pasted)
}

impl egui::Plugin for FilePaste {
    fn debug_name(&self) -> &'static str {
        "pasted files"
    }

    fn input_hook(&mut self, _: &Context, input: &mut RawInput) {
        self.has_pasted = false;
        if std::mem::take(&mut self.is_requested) || self.is_editing {
            return;
        }
        input.events.retain(|event| {
            let Event::Paste(text) = event else { return true };
            let paths = paths_in(text);
            let is_file = |path: &PathBuf| !self.copied_here.contains(path) && path.exists();
            if paths.is_empty() || !paths.iter().all(is_file) {
                return true;
            }
            input.dropped_files.extend(paths.into_iter().map(|path| Arc::new(Pasted(path)) as _));
            self.has_pasted = true;
            false
        });
    }

    fn output_hook(&mut self, _: &Context, output: &mut FullOutput) {
        // A list that takes typing asks for the input method too, but has no field.
        self.is_editing = output.platform_output.ime.is_some_and(|ime| ime.rect.is_positive());
        let mut commands = output.viewport_output.values().flat_map(|viewport| &viewport.commands);
        self.is_requested |= commands.any(|command| *command == ViewportCommand::RequestPaste);
        for command in &output.platform_output.commands {
            if let OutputCommand::CopyText(text) = command {
                let lines = text.lines().take(MAX_PASTED_BYTES);
                self.copied_here = lines.flat_map(paths_in).collect();
            }
        }
    }
}

/// File managers copy a path or a `file:` URL on each line. Any other text has no paths.
fn paths_in(text: &str) -> Vec<PathBuf> {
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
struct Pasted(PathBuf);

impl egui::DroppedFile for Pasted {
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
        let paths = paths_in("file:///a/b%20c.csv\r\n/d e\n");
        assert_eq!(paths, [Path::new("/a/b c.csv"), Path::new("/d e")]);
        for text in ["", "notes.txt", "/a\nand more", "https://example.org/a", "file://host/a"] {
            assert!(paths_in(text).is_empty(), "{text}");
        }
    }
}
