//! A plugin's tab, the inspector and the Plugins page, as egui widgets.
//!
//! Each widget draws from a [`FrameContext`], and reports what the user asked for as an [`Intent`].
//! This crate does not depend on eframe or on any renderer.

#![expect(missing_docs, reason = "the crate is internal, and only its types are documented")]

pub mod file_input;
mod frame_context;
pub mod frames;
pub mod inspector;
mod intent;
mod page_column;
pub mod permissions;
pub mod plugins_page;
mod tab_key;
pub mod tab_view;

pub use frame_context::{FrameContext, Graphics, ScreenCopy};
pub use intent::{Intent, SplitSide};
pub use page_column::page_column;
pub use tab_key::{OpenTab, TabKey};

/// How a file gets into the window on every desktop of this system. Wayland has no drops, and only
/// Linux's file managers copy a file as text.
pub const HOW_TO_ADD_A_FILE: &str = if cfg!(all(unix, not(target_os = "macos"))) {
    "copy and paste its file into"
} else {
    "drop its file on"
};
