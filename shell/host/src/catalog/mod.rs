//! Finds plugin libraries and identifies them. It does not know which plugins are running.
//!
//! `scanner` lists the libraries in `sources`, and `watcher` tells it when to list them again. For
//! each unknown library a `probe_job` has the `prober` load it in a helper, and records the result
//! in `probe_cache`. `helper_starter` starts helpers, which load copies from `library_cache`.
//! `approval_check` holds each build to the manifest that was accepted.

mod approval_check;
mod helper_starter;
mod library;
mod library_cache;
mod permission_hints;
mod probe_cache;
mod probe_job;
mod prober;
mod scanner;
mod sources;
mod watcher;

pub use helper_starter::{HelperStarter, StartedHelper};
pub use library::{Build, Entry, FileStamp, Library, Origin, ProbeResult, is_library_name};
pub use probe_cache::probed_by_earlier_release;
pub use prober::Prober;
pub use scanner::{Catalog, CatalogEvent};
pub use sources::{SearchScope, Sources};
