//! Everything that differs between systems.

mod borrow;
mod debugger;
mod desktop;
mod ending;
mod graphics;
#[cfg(target_os = "linux")]
mod linux;
mod sandbox;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

pub use borrow::{borrow_from, can_borrow_from};
pub use debugger::{allow_debugger, await_debugger, debugger_advice};
pub use desktop::{PointerProbe, hears_announcements, needs_own_frame};
pub use ending::{is_terminating, on_termination};
pub use graphics::{copy_screen, is_graphics_card};
#[cfg(target_os = "linux")]
pub use linux::{close_inherited, confine, watch_attempts};
pub use sandbox::*;
#[cfg(unix)]
pub use unix::*;
#[cfg(windows)]
pub use windows::*;

use std::{
    fs::Metadata,
    io,
    path::{Path, PathBuf},
    process::Command,
};

/// Where a program cannot be started by its descriptor, one that has been replaced is refused.
fn unchanged_program(path: &Path, at_start: &Metadata) -> io::Result<Command> {
    let mark = |file: &Metadata| (file_identity(file)[0], file.len(), file.modified().ok());
    if mark(&path.metadata()?) != mark(at_start) {
        return Err(io::Error::other("Tabshell has been updated; close it and start it again"));
    }
    Ok(Command::new(path))
}

/// A copy of a library that a rebuild cannot overwrite. Drop it once it is loaded.
pub struct PrivateCopy {
    pub path: PathBuf,
    _owner: Box<dyn std::any::Any>,
}

/// Where the system has no anonymous files. One that cannot be deleted while it is loaded is
/// swept away by a later helper.
#[cfg(not(target_os = "linux"))]
pub fn private_copy(library: &std::path::Path) -> std::io::Result<PrivateCopy> {
    let folder = std::env::temp_dir().join("tabshell-libraries");
    std::fs::create_dir_all(&folder)?;
    for old in std::fs::read_dir(&folder)?.flatten() {
        let age =
            old.metadata().and_then(|old| old.created()).ok().and_then(|at| at.elapsed().ok());
        if age.is_some_and(|age| age.as_secs() > 10) {
            let _ = std::fs::remove_file(old.path());
        }
    }
    let mut copy =
        tempfile::Builder::new().suffix(std::env::consts::DLL_SUFFIX).tempfile_in(folder)?;
    std::io::copy(&mut std::fs::File::open(library)?, &mut copy)?;
    let path = copy.into_temp_path();
    Ok(PrivateCopy { path: path.to_path_buf(), _owner: Box::new(path) })
}

/// Where the path leads, spelt as people and other programs would.
pub fn real_path(path: &Path) -> io::Result<PathBuf> {
    let real = dunce::canonicalize(path)?;
    // On Windows, a network drive's paths have no plain form but the one that was given.
    if real.as_os_str().as_encoded_bytes().starts_with(br"\\?\") {
        return std::path::absolute(path);
    }
    Ok(real)
}

/// How a file gets into the window on every desktop of this system. Wayland has no drops, and only
/// Linux's file managers copy a file as text.
pub const BRING_A_FILE: &str =
    if IS_FREEDESKTOP { "copy and paste its file into" } else { "drop its file on" };

/// Whether file names that differ only in case usually name one file.
pub const FOLDS_CASE: bool = cfg!(any(windows, target_os = "macos"));

/// The display that a window from this process would open on.
pub fn describe_display() -> String {
    if !has_display() {
        return "none".into();
    }
    let kind = match IS_FREEDESKTOP {
        true if is_set("WAYLAND_DISPLAY") || is_set("WAYLAND_SOCKET") => "Wayland",
        true => "X11",
        false => "the system's",
    };
    let desktop =
        std::env::var("XDG_CURRENT_DESKTOP").map_or(String::new(), |name| format!(", {name}"));
    format!("{kind}{desktop}, {} file dialogs", if has_file_dialogs() { "with" } else { "without" })
}

const IS_FREEDESKTOP: bool = cfg!(all(unix, not(target_os = "macos")));

fn is_set(variable: &str) -> bool {
    std::env::var_os(variable).is_some_and(|value| !value.is_empty())
}

pub fn has_display() -> bool {
    !IS_FREEDESKTOP || ["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"].into_iter().any(is_set)
}

/// On Linux, `rfd` needs a desktop portal or zenity, and without them acts as if cancelled.
pub fn has_file_dialogs() -> bool {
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

/// Shows a notification outside the window. Where that is not possible, the toast has to do.
pub fn notify_desktop(title: &str, body: &str) {
    #[cfg(all(unix, not(target_os = "macos")))]
    if let Ok(bus) = zbus::blocking::Connection::session() {
        use std::collections::HashMap;
        const SERVICE: Option<&str> = Some("org.freedesktop.Notifications");
        // A body may have markup, and a title may not.
        let body = body.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        let hints = HashMap::from([("desktop-entry", zbus::zvariant::Value::from("tabshell"))]);
        let notice = ("Tabshell", 0u32, "tabshell", title, body, Vec::<&str>::new(), hints, -1i32);
        let _ =
            bus.call_method(SERVICE, "/org/freedesktop/Notifications", SERVICE, "Notify", &notice);
    }
    let _ = (title, body);
}
