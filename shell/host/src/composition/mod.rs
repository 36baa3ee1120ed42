//! Holds the container of all parts, creates their instances, and routes the calls between them. It
//! knows nothing about folders or the window.
//!
//! After each rescan, `plan` decides what changes, and `composer` applies that and publishes a new
//! `plugin_table`. A `plugin_lifecycle` starts its helper when one of its parts is first needed. A `router`
//! then handles that helper's requests, within its `import_policy`. Other threads use the
//! composition through `shared_state`.

mod caller;
mod command_owners;
mod composer;
mod crash_loop;
mod import_policy;
mod instance;
mod picture_grants;
mod plan;
mod plugin_lifecycle;
mod plugin_table;
mod preferences;
mod reachable_exports;
mod router;
mod shared_state;
mod shell_imports;

pub use caller::{Caller, ShellService};
pub use command_owners::{
    CommandClash, CommandOwners, CommandRegistry, LATER_WORDS, RESERVED_WORDS,
};
pub use composer::Composer;
pub use instance::Instance;
pub use plugin_lifecycle::{Plugin, PluginExited};
pub use plugin_table::PluginTable;
pub use shared_state::{Composition, ShellPart, TabInstance};
pub use shell_imports::{
    TabKind, actions_import, commands_import, find_tab, startup_import, tabs_import,
};
