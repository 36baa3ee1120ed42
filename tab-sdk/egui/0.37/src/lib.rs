//! The companion crates of egui 0.37 that `tab-sdk` uses.
//!
//! Each version of egui has a crate like this one, so that the SDK's `testing` feature can enable
//! `egui_kittest` for the chosen version only.

#[cfg(feature = "testing")]
pub use egui_kittest;
pub use egui_system_font_provider;
