//! Finds plugin libraries in folders, and finds out what each one is. It does not know what runs.

mod copies;
mod library;
mod listing;
mod lookout;
mod probe;
mod sources;
mod verdicts;
mod watch;

pub use library::{Build, Entry, Library, Origin, Stamp, Verdict, is_library_name};
pub use listing::{Catalog, News};
pub use probe::{Loaded, Prober};
pub use sources::Sources;
pub use watch::Watch;
