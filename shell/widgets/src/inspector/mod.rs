//! The inspector: a live view of the host's snapshot and diagnostics. It does no work while closed.
//!
//! `panel` holds the [`Inspector`] itself, with its toolbar. Each view is a module: `graph`,
//! `parts`, `problems`, `timeline`, `calls`, `processes` and `log`. `details` describes the
//! selected part. The remaining modules hold the data and the widgets that the views share.

mod calls;
mod details;
mod diagnostics_cache;
mod drop_down;
mod graph;
mod log;
mod panel;
mod parts;
mod problems;
mod process_monitor;
mod processes;
mod save;
mod search;
mod state_icon;
mod table;
mod timeline;
mod view;

pub use panel::{Inspector, TabPresence, tab_key};
