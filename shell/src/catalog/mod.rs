//! Finds plugin libraries in folders, and finds out what each one is. It does not know what runs.

mod advice;
mod copies;
mod judge;
mod launcher;
mod library;
mod listing;
mod lookout;
mod probe;
mod sources;
mod verdicts;

pub use launcher::{Launcher, Loaded};
pub use library::{Build, Entry, Library, Origin, Stamp, Verdict, is_library_name};
pub use listing::{Catalog, News};
pub use probe::Prober;
pub use sources::Sources;
