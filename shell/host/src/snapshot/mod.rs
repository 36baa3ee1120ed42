//! A read-only snapshot of the composition, which the inspector draws and `tabshell inspect`
//! prints.
//!
//! `capture` fills in the types of `data`, `problems` finds root causes with a `remedy` for each,
//! and `report` formats the result. `impact` predicts the effect of removing a plugin.
//!
//! The JSON form is a stable interface: fields may be added, but none may change.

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
