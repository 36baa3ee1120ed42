//! Saves a file that the inspector exports, such as the graph or a recording.

use std::{io::Write as _, sync::Arc};
use tab_host::{host::Host, store::files, ui_queue::DialogKind};
use tab_sdk::{
    Error,
    services::{FileDialog, Level, Notification},
};

/// Asks the user for a path, and writes the result of `contents` there. All of this runs in the
/// background.
pub fn save_as(
    host: &Arc<Host>,
    title: &str,
    name: &str,
    extension: &str,
    contents: impl FnOnce() -> String + Send + 'static,
) {
    let dialog = FileDialog::new(title)
        .filter(&extension.to_uppercase(), &[extension])
        .file_name(format!("{name}.{extension}"));
    host.spawn_reporting_errors("The file was not saved", move |host| {
        let Some(path) = host.ask_for_path(DialogKind::Save, dialog)? else {
            return Ok(());
        };
        let contents = contents();
        files::write_atomically(&path, files::Durability::Kept, |file| {
            file.write_all(contents.as_bytes())
        })
        .map_err(|error| {
            Error::new(format!("{}: {error}; choose another place", path.display()))
        })?;
        host.notifications().notify_in_window(
            Notification::new(Level::Info, "Saved").body(path.display().to_string()),
        );
        Ok(())
    });
}
