//! The desktop's file dialogs.

use super::{IS_FREEDESKTOP, is_set};
use std::{
    path::PathBuf,
    sync::{Arc, Weak},
};
use tab_host::{services::NativeDialogs, ui_queue::DialogKind};
use tab_sdk::{Error, Result, services::FileDialog};
use winit::window::Window;

/// Shows the desktop's dialogs in front of the app's window.
pub struct DesktopFileDialogs {
    parent: Weak<Window>,
}

impl DesktopFileDialogs {
    /// `None` if this desktop has no file dialogs.
    pub fn new(parent: &Arc<Window>) -> Option<Self> {
        has_file_dialogs().then(|| Self { parent: Arc::downgrade(parent) })
    }
}

impl NativeDialogs for DesktopFileDialogs {
    fn show(&self, kind: DialogKind, dialog: FileDialog) -> Result<Option<PathBuf>> {
        let mut native = rfd::FileDialog::new().set_title(dialog.title);
        if let Some(parent) = self.parent.upgrade() {
            native = native.set_parent(&*parent);
        }
        for (description, extensions) in dialog.filters {
            native = native.add_filter(description, &extensions);
        }
        if let Some(name) = dialog.file_name {
            native = native.set_file_name(name);
        }
        let answer = match kind {
            DialogKind::Open => native.pick_file(),
            DialogKind::Save => native.save_file(),
            DialogKind::Folder => native.pick_folder(),
        };
        answer.map(|path| checked(kind, path)).transpose()
    }
}

/// `rfd` returns whatever `zenity` printed, even if that is the text of a crash. A real answer is
/// an absolute path that exists, or a new name in a folder that exists.
fn checked(kind: DialogKind, path: PathBuf) -> Result<PathBuf> {
    let is_new_name = kind == DialogKind::Save
        && path.parent().is_some_and(|folder| folder.is_dir())
        && !path.to_string_lossy().contains('\n');
    if path.is_absolute() && (path.exists() || is_new_name) {
        return Ok(path);
    }
    Err(Error::new(format!("the desktop's file dialog failed: {}", path.to_string_lossy().trim())))
}

/// On Linux, `rfd` needs a desktop portal or zenity, and without them acts as if cancelled.
pub(super) fn has_file_dialogs() -> bool {
    let finds = |variable: &str, default: &str, file: &str| {
        let folders = std::env::var_os(variable).unwrap_or_else(|| default.into());
        std::env::split_paths(&folders).any(|folder| folder.join(file).exists())
    };
    let has_bus = || is_set("DBUS_SESSION_BUS_ADDRESS") || finds("XDG_RUNTIME_DIR", "/", "bus");
    let portal = "dbus-1/services/org.freedesktop.portal.Desktop.service";
    !IS_FREEDESKTOP
        || finds("PATH", "/usr/bin", "zenity")
        || has_bus() && finds("XDG_DATA_DIRS", "/usr/local/share:/usr/share", portal)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_output_of_a_crashed_dialog_is_not_a_path() {
        let folder = tempfile::tempdir().unwrap();
        let new_file = folder.path().join("new.csv");
        assert_eq!(checked(DialogKind::Save, new_file.clone()), Ok(new_file.clone()));
        assert!(checked(DialogKind::Folder, folder.path().into()).is_ok());
        assert!(checked(DialogKind::Open, new_file).is_err());
        for output in ["Bail out! Gtk:ERROR", "/usr/lib/libgtk.so: undefined\nAborted", ""] {
            for kind in [DialogKind::Open, DialogKind::Save, DialogKind::Folder] {
                assert!(checked(kind, output.into()).is_err(), "{output}");
            }
        }
    }
}
