//! The file names that stand for ids.

use super::Paths;
use crate::{ids::is_device_name, platform};
use std::{fs, io, path::Path};
use tab_protocol::manifest::check_id;

/// No id has this.
const MARK: char = '+';

/// A name that no other id has on this system.
pub fn file_name(id: &str) -> String {
    if platform::FOLDS_CASE { distinct_name(id) } else { id.into() }
}

/// Each capital gets a mark, and so does the name of a device.
fn distinct_name(id: &str) -> String {
    let mut name = String::new();
    for letter in id.chars() {
        name.extend(letter.is_ascii_uppercase().then_some(MARK));
        name.push(letter);
    }
    name.extend(is_device_name(&name).then_some(MARK));
    name
}

/// Moves what an earlier version stored to where this one looks. Nothing is written over.
pub fn migrate(paths: &Paths) -> io::Result<()> {
    let first_settings = paths.config.join("plugins");
    if paths.settings_folder() != first_settings {
        move_entries(&first_settings, &paths.settings_folder(), |name| name.ends_with(".json"))?;
    }
    if platform::FOLDS_CASE {
        for folder in [first_settings, paths.data.join("state"), paths.data.join("data")] {
            // Libraries may have any name.
            if folder != paths.plugins {
                move_entries(&folder, &folder, |_| true)?;
            }
        }
    }
    Ok(())
}

fn move_entries(from: &Path, to: &Path, is_wanted: fn(&str) -> bool) -> io::Result<()> {
    for entry in fs::read_dir(from).into_iter().flatten().flatten() {
        let name = entry.file_name().into_string().unwrap_or_default();
        let (id, rest) = name.split_at(name.find('.').unwrap_or(name.len()));
        let place = to.join(file_name(id) + rest);
        if check_id(id).is_ok() && is_wanted(&name) && place.symlink_metadata().is_err() {
            fs::create_dir_all(to)?;
            super::files::rename(&entry.path(), &place)?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ids_keep_apart_where_case_is_folded_and_name_no_device() {
        let ids = ["notes", "Notes", "NOTES", "nOtes", "con", "CON", "com1", "com10", "nul"];
        let names = ids.map(|id| distinct_name(id).to_lowercase());
        assert_eq!(std::collections::HashSet::from(names.clone()).len(), ids.len());
        assert!(!names.iter().any(|name| is_device_name(&format!("{name}.json"))));
        assert_eq!([&names[0], &names[7]], ["notes", "com10"]);
    }
}
