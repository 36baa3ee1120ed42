//! A plugin's tab, the inspector and the Plugins page, as egui widgets.
//!
//! [`tab_view`] shows plugins' tabs, with the frames that [`frames`] fetches from their helpers.
//! [`inspector`], [`plugins_page`], [`permissions`] and [`consent`] show the host's state, and
//! [`file_input`] handles dropped and pasted files.
//!
//! A widget draws from a [`FrameContext`], and reports each user action as an [`Intent`]. This
//! crate does not depend on eframe or on any renderer.

#![expect(missing_docs, reason = "the crate is internal, and only its types are documented")]

pub mod consent;
pub mod file_input;
mod frame_context;
pub mod frames;
pub mod index_pages;
pub mod inspector;
mod intent;
mod limits;
mod page_column;
pub mod permissions;
pub mod plugins_page;
mod tab_key;
pub mod tab_view;

pub use file_input::HOW_TO_ADD_A_FILE;
pub use frame_context::{FrameContext, Graphics, ScreenCopy};
pub use intent::{Intent, SplitSide};
pub use page_column::page_column;
pub use tab_key::{OpenTab, TabKey};
