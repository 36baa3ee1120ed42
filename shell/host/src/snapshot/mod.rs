//! A read-only picture of the composition. The inspector draws it, and `tabshell inspect` prints it.
//!
//! Its JSON form is a promise: fields may be added, and none may change.

mod capture;
mod data;
mod impact;
mod problems;
mod remedy;
pub mod report;

pub use capture::plugin_list;
pub use data::{ExportInfo, ImportInfo, PartInfo, PartState, PluginInfo, PluginState, Snapshot};
pub use impact::Impact;
pub use remedy::{Problem, Remedy};
