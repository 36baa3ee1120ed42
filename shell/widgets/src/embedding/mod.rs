//! The crate's public API, which puts plugins into another app's window.
//!
//! `plugin_ui` does for that app what the shell's own window does, and hands out the `widgets`.
//! `tab_info` lists the tabs, and `colors` makes them match the app.

mod colors;
mod plugin_ui;
mod tab_info;
mod widgets;

pub use plugin_ui::{PluginUi, Request};
pub use tab_info::TabInfo;
pub use widgets::TabWidget;
