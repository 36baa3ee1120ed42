//! `tabshell wishlist restore`.

use std::path::Path;
use tab_sdk::prelude::*;

use super::output::success_line;
use crate::database::Backup;
use crate::text::format_count;

fn find_backups(folder: &Path) -> Result<Vec<Backup>> {
    let backups = Backup::all(folder);
    if backups.is_empty() {
        return Err(Error::new("There is no backup yet. One is taken after the list changes."));
    }
    Ok(backups)
}

/// Prints the backups, numbered from 1 for the latest.
pub fn list(folder: &Path) -> Result<CommandOutput> {
    let backups = find_backups(folder)?;
    let lines = (1..).zip(&backups).map(|(number, backup)| format!("{number}: {backup}\n"));
    Ok(CommandOutput::new(0, lines.collect::<String>(), ""))
}

/// Restores the backup that has this number in [`list`].
pub fn run(folder: &Path, number: usize) -> Result<CommandOutput> {
    let backups = find_backups(folder)?;
    let backup = number.checked_sub(1).and_then(|index| backups.get(index)).ok_or_else(|| {
        Error::new(format!("There is no backup {number}. See `tabshell wishlist restore --list`."))
    })?;
    Ok(success_line(&format!(
        "Restored {} from {backup}.",
        format_count(backup.restore(folder)?, "game")
    )))
}

/// The sentence to add to a message about a broken or lost wishlist.
pub fn hint(backup: &Backup) -> String {
    format!("`tabshell wishlist restore` brings back {backup}.")
}
