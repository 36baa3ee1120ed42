//! What the app needs from the desktop, where that differs between systems.

mod desktop;
mod display;
mod file_dialogs;
mod graphics;
mod notifications;

pub use desktop::{PointerProbe, hears_announcements, needs_own_frame};
pub use display::{describe_display, has_display};
pub use file_dialogs::DesktopFileDialogs;
pub use graphics::{copy_screen, is_graphics_card};
pub use notifications::notify_desktop;

const IS_FREEDESKTOP: bool = cfg!(all(unix, not(target_os = "macos")));

fn is_set(variable: &str) -> bool {
    std::env::var_os(variable).is_some_and(|value| !value.is_empty())
}
