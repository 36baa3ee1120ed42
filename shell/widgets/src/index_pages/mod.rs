//! The parts of the Plugins page that show indexes: Browse, Updates, Sources and a plugin's details.
//!
//! They read the host's `IndexView`, and fetch in the background. Installing is an
//! [`Intent`](crate::Intent), because it needs the app's consent dialog.

mod attachments;
mod browse;
mod details;
mod listing_ui;
pub(crate) mod offers;
mod page;
mod readme;
mod sources;
mod task;
mod updates;

pub(crate) use page::show;
pub use task::Task;
