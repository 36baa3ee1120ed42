//! The window. It draws what the host holds, and never waits long for a plugin.

mod access;
mod app;
mod dialogs;
mod dock;
mod dock_ui;
mod files;
mod inspector;
mod intent;
mod launch;
mod layout;
mod pages;
mod palette;
mod pass;
mod status_bar;
mod title_bar;
mod toasts;
mod view;

pub use app::App;
pub use launch::{open_guest, open_main, require_display};
use pass::Pass;
