//! Reads `retroarch.cfg`, and resolves the paths in RetroArch's files.

use crate::ini;
use crate::platform::{LauncherRoot, Machine, System};
use crate::sources::{availability, scanner::Scanner};
use std::path::{MAIN_SEPARATOR_STR, Path, PathBuf};

pub const FILE: &str = "retroarch.cfg";

/// The settings of one installation.
pub struct Settings<'a> {
    pub machine: &'a Machine,
    pub root: &'a LauncherRoot,
    text: String,
}

impl<'a> Settings<'a> {
    pub fn read(machine: &'a Machine, root: &'a LauncherRoot, scanner: &mut Scanner) -> Self {
        let fallback = match machine.system {
            System::Windows => Some(machine.config.join(FILE)),
            _ if root.flatpak.is_none() => Some(machine.home.join(".retroarch.cfg")),
            _ => None,
        };
        let mut files = [root.path.join(FILE)].into_iter().chain(fallback);
        let text = files.find_map(|file| scanner.read_text(&file)).unwrap_or_default();
        Self { machine, root, text }
    }

    /// The path that `key` is set to, as RetroArch sees it.
    pub fn path(&self, key: &str) -> Option<PathBuf> {
        let value = value(&self.text, key)?;
        if value == "default" { None } else { Some(self.resolve(value)) }
    }

    /// Resolves a path from RetroArch's files. A leading `:` means the program's folder, which in a
    /// portable installation is also the settings folder.
    pub fn resolve(&self, text: &str) -> PathBuf {
        let folder = &self.root.path;
        if let Some(rest) = text.strip_prefix(':') {
            return folder
                .join(rest.trim_start_matches(['/', '\\']).replace('\\', MAIN_SEPARATOR_STR));
        }
        // A Snap has a home folder of its own, two levels above its settings.
        match (text.strip_prefix("~/"), folder.ancestors().nth(2)) {
            (Some(rest), Some(home))
                if home.parent().is_some_and(|snap| snap.ends_with("snap/retroarch")) =>
            {
                home.join(rest)
            }
            _ => folder.join(self.machine.expand_home(text)),
        }
    }

    /// Returns a message if a file that RetroArch refers to is missing.
    pub fn check_path(&self, path: &Path) -> Option<String> {
        availability::check_path(self.machine, self.root, path)
    }

    /// The folder that replaces the base folder of a portable playlist, if those are turned on.
    pub fn portable_base(&self) -> Option<PathBuf> {
        match value(&self.text, "playlist_portable_paths")? {
            "true" | "1" => self.path("rgui_browser_directory"),
            _ => None,
        }
    }
}

/// A value in RetroArch's settings format, which its core info files use too. `None` if it is empty.
pub fn value<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    let value = ini::value(text, key)?;
    let value = match value.strip_prefix('"') {
        Some(rest) => rest.split('"').next()?,
        None => value.split(" #").next()?.trim_end(),
    };
    Some(value).filter(|value| !value.is_empty())
}
