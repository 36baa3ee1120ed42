//! Shows a folder in the system's file manager.

use super::os::{detach, open_link, real_path};
use std::path::Path;
use std::process::{Command, Stdio};

/// Blocks until the program that opens folders has exited, which may be when its window closes.
pub fn open_folder(folder: &Path) -> Result<(), String> {
    // The opener would run a file, so only a folder may reach it.
    let Some(mut real) = real_path(folder).ok().filter(|path| path.is_dir()) else {
        return Err(format!(
            "The folder {} is missing. Connect its drive, or install the game again.",
            folder.display()
        ));
    };
    // On macOS, a folder with an extension may be an application, which opening would start.
    while cfg!(target_os = "macos") && real.extension().is_some() {
        real.pop();
    }
    let start = |command: &mut Command| {
        detach(command);
        command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).spawn()
    };
    let is_open = match open_link(&real.to_string_lossy(), start) {
        // Another thread may have collected the exit status, so only a known failure counts.
        Ok(Some(mut opener)) => opener.wait().ok().is_none_or(|status| status.success()),
        Ok(None) => true,
        Err(_) => false,
    };
    if is_open {
        return Ok(());
    }
    Err(format!("No program opened {}. Check that a file manager is installed.", real.display()))
}
