//! Gives a sandboxed plugin access to the files named in its command's arguments.

use super::{AccessMode, FileBroker};
use std::{io, path::Path};

/// Stages each argument that may name a file, and returns the arguments to pass to the plugin.
///
/// An argument that looks like a file name may just be text, such as a title. Relative paths are
/// therefore left unchanged. They still work, because the plugin runs in a mirror of `folder`.
pub fn stage_arguments(
    broker: &FileBroker,
    folder: &Path,
    words: Vec<String>,
) -> io::Result<Vec<String>> {
    let stage = |word: String| {
        let (option, value) = match word.split_once('=') {
            Some((option, value)) if word.starts_with('-') => (&word[..=option.len()], value),
            _ => ("", &*word),
        };
        let path = folder.join(value);
        if !names_a_file(value, &path) {
            return Ok(word);
        }
        let staged = broker.stage_writable(&path)?;
        let can_write_folder = broker.can_access(folder, AccessMode::Write);
        let stays_relative = Path::new(value).is_relative() && !can_write_folder && staged != path;
        let is_unchanged = stays_relative || staged == path && can_write_folder;
        Ok(if is_unchanged { word } else { format!("{option}{}", staged.to_string_lossy()) })
    };
    words.into_iter().map(stage).collect()
}

fn names_a_file(word: &str, path: &Path) -> bool {
    match path.metadata() {
        _ if word.is_empty() || word.starts_with('-') => false,
        // Require a slash, so that a word that happens to match a folder does not expose its files.
        Ok(found) if found.is_dir() => word.contains('/') && path.parent().is_some(),
        Ok(found) => found.is_file() || crate::platform::is_piped_input(path),
        Err(_) => path.parent().is_some_and(Path::is_dir),
    }
}
