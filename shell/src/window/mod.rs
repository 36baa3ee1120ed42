//! The window. It draws what the host holds, and never waits long for a plugin.
//!
//! `launch` opens the native window, `app` draws everything in it, `dock` and `layout` keep track of
//! the open tabs, and each other module is one piece of the screen.

mod app;
mod commands;
mod dock;
mod dock_ui;
mod launch;
mod layout;
mod overflow_tabs;
mod pages;
mod palette;
mod status_bar;
mod title_bar;

pub use app::App;
pub use launch::{open_main, open_secondary, require_display};
