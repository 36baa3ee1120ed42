//! Hands a confined plugin the files that its own command names.

use super::FileBroker;
use std::{io, path::Path};

/// Any word may be a file, to read or to create, and may as well be a title. So relative ones stay
/// as they are, and work because the plugin runs in a mirror of `folder`.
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
        let staged = broker.share(&path)?;
        let is_relative_still =
            Path::new(value).is_relative() && !broker.reaches(folder, true) && staged != path;
        let is_unchanged = is_relative_still || staged == path && broker.reaches(folder, true);
        Ok(if is_unchanged { word } else { format!("{option}{}", staged.to_string_lossy()) })
    };
    words.into_iter().map(stage).collect()
}

fn names_a_file(word: &str, path: &Path) -> bool {
    match path.metadata() {
        _ if word.is_empty() || word.starts_with('-') => false,
        // A bare word that happens to be a folder's name does not hand over all that is in it.
        Ok(found) if found.is_dir() => word.contains('/') && path.parent().is_some(),
        Ok(found) => found.is_file() || crate::platform::is_piped_input(path),
        Err(_) => path.parent().is_some_and(Path::is_dir),
    }
}
