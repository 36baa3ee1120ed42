//! Moves files from where earlier versions stored them to where this version looks for them.

use super::{file_names::file_name, files, paths::Paths};
use crate::platform;
use std::{fs, io, path::Path};
use tab_protocol::manifest::check_id;

/// Moves and renames the files of earlier versions. It never overwrites a file.
pub fn migrate(paths: &Paths) -> io::Result<()> {
    let old_settings = paths.config.join("plugins");
    if paths.settings_folder() != old_settings {
        move_entries(&old_settings, &paths.settings_folder(), |name| name.ends_with(".json"))?;
    }
    // Earlier versions did not escape ids in file names.
    if platform::FOLDS_CASE {
        for folder in [old_settings, paths.data.join("state"), paths.data.join("data")] {
            // The libraries in the plugins folder are not named after ids.
            if folder != paths.plugins {
                move_entries(&folder, &folder, |_| true)?;
            }
        }
    }
    Ok(())
}

/// Moves each selected entry named `ID` or `ID.EXTENSION`, and gives it the id's current file name.
fn move_entries(from: &Path, to: &Path, is_selected: fn(&str) -> bool) -> io::Result<()> {
    for entry in fs::read_dir(from).into_iter().flatten().flatten() {
        let name = entry.file_name().into_string().unwrap_or_default();
        let (id, extension) = name.split_at(name.find('.').unwrap_or(name.len()));
        let destination = to.join(file_name(id) + extension);
        if check_id(id).is_ok() && is_selected(&name) && destination.symlink_metadata().is_err() {
            fs::create_dir_all(to)?;
            files::rename(&entry.path(), &destination)?;
        }
    }
    Ok(())
}
