//! Finds plugin libraries in folders, and finds out what each one is. It does not know what runs.

mod launcher;
mod library;
mod library_cache;
mod permission_hints;
mod probe_cache;
mod probe_job;
mod prober;
mod scanner;
mod sources;
mod watcher;

pub use launcher::{Launcher, Loaded};
pub use library::{Build, Entry, FileStamp, Library, Origin, ProbeResult, is_library_name};
pub use prober::Prober;
pub use scanner::{Catalog, CatalogEvent};
pub use sources::Sources;
