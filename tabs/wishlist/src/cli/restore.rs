//! `tabshell wishlist restore`.

use std::path::Path;
use tab_sdk::prelude::*;

use super::said;
use crate::store::Backup;
use crate::text::counted;

/// `number` counts from 1, the latest.
pub fn run(folder: &Path, number: usize, list: bool) -> Result<CommandOutput> {
    let backups = Backup::all(folder);
    if backups.is_empty() {
        return Err(Error::new("There is no backup yet. One is taken after the list changes."));
    }
    if list {
        let lines = (1..).zip(&backups).map(|(number, backup)| format!("{number}: {backup}\n"));
        return Ok(CommandOutput::new(0, lines.collect::<String>(), ""));
    }
    let backup = number.checked_sub(1).and_then(|index| backups.get(index)).ok_or_else(|| {
        Error::new(format!("There is no backup {number}. See `tabshell wishlist restore --list`."))
    })?;
    Ok(said(&format!("Restored {} from {backup}.", counted(backup.restore(folder)?, "game"))))
}

/// What to add to a message about a wishlist that is broken or gone.
pub fn offer(backup: &Backup) -> String {
    format!("`tabshell wishlist restore` brings back {backup}.")
}
