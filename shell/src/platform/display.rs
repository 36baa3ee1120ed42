//! Finds out whether a window can be opened, and on what.

use super::{IS_FREEDESKTOP, file_dialogs::has_file_dialogs, is_set};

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

pub fn has_display() -> bool {
    !IS_FREEDESKTOP || ["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"].into_iter().any(is_set)
}
