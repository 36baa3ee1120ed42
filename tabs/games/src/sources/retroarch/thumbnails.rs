//! Finds a game's box art, by the naming rule that RetroArch uses on disk and on libretro's server.

use crate::sources::links::escape;
use crate::sources::scanner::first_file;
use std::path::{Path, PathBuf};

const SERVER: &str = "https://thumbnails.libretro.com";

/// Looks for the file's name, the label, and the label without its tags.
pub fn find(thumbnails: &Path, system: &str, stem: &str, label: &str) -> Option<PathBuf> {
    let folder = folder(thumbnails, system);
    if !folder.is_dir() {
        return None;
    }
    let short = label.split(" (").next().unwrap_or(label);
    first_file([stem, label, short].map(|name| folder.join(file_name(name))))
}

pub fn folder(thumbnails: &Path, system: &str) -> PathBuf {
    thumbnails.join(folder_name(system)).join("Named_Boxarts")
}

pub fn url(system: &str, label: &str) -> String {
    format!("{SERVER}/{}/Named_Boxarts/{}", escape(folder_name(system)), escape(&file_name(label)))
}

/// All versions of MAME share one folder.
fn folder_name(system: &str) -> &str {
    if system.starts_with("MAME") { "MAME" } else { system }
}

fn file_name(name: &str) -> String {
    name.replace(|c| "&*/:`\"<>?\\|".contains(c), "_") + ".png"
}
