//! The window. It draws what the host holds, and never waits long for a plugin.

mod app;
mod commands;
mod dialogs;
mod dock;
mod dock_ui;
mod launch;
mod layout;
mod pages;
mod palette;
mod status_bar;
mod title_bar;
mod toasts;

pub use app::App;
pub use launch::{open_guest, open_main, require_display};
