//! Shows plugins in an egui app: their tabs, the inspector and the Plugins page are widgets.
//!
//! ```no_run
//! use tab_widgets::PluginUi;
//!
//! // Call this in each frame. `PluginUi::new` takes a `tab_host::Host`.
//! fn ui(ui: &mut egui::Ui, plugins: &mut PluginUi) {
//!     for tab in plugins.tabs() {
//!         egui::Window::new(&tab.title).show(ui, |ui| ui.add(plugins.tab(&tab)));
//!     }
//!     plugins.finish_frame(ui);
//! }
//! ```
//!
//! This crate does not depend on eframe or on any renderer. `docs/hosting.md` is the guide. Items
//! that are hidden from this reference are internal.
// `embedding` is the public API. `tab_view` shows plugins' tabs, with the frames that `frames`
// fetches from their helpers. `inspector`, `plugins_page`, `permissions`, `dialogs` and `toasts`
// show the host's state. Each draws from a `FrameContext`, and reports user actions as `Intent`s,
// many of which `plugin_actions` carries out.

#[doc(hidden)]
pub mod consent;
mod consent_dialog;
mod dialog_buttons;
#[doc(hidden)]
pub mod dialogs;
mod embedding;
#[doc(hidden)]
pub mod file_input;
#[doc(hidden)]
mod frame_context;
#[doc(hidden)]
pub mod frames;
mod index_dialog;
mod index_pages;
#[doc(hidden)]
pub mod inspector;
#[doc(hidden)]
mod intent;
mod job;
mod limits;
#[doc(hidden)]
mod page_column;
#[doc(hidden)]
pub mod permissions;
#[doc(hidden)]
pub mod plugin_actions;
#[doc(hidden)]
pub mod plugins_page;
mod snapshot_cache;
#[doc(hidden)]
mod tab_key;
#[doc(hidden)]
pub mod tab_view;
#[doc(hidden)]
pub mod toasts;

pub use embedding::{PluginUi, Request, TabInfo, TabWidget};
#[doc(hidden)]
pub use {
    file_input::HOW_TO_ADD_A_FILE,
    frame_context::{FrameContext, Graphics, ScreenCopy},
    intent::{Intent, SplitSide},
    page_column::page_column,
    snapshot_cache::SnapshotCache,
    tab_key::{OpenTab, TabKey},
};
