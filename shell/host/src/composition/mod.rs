//! The one container: which plugins are in it, their instances, and the calls between them.
//! It knows nothing of folders, or of the window.

mod caller;
mod composer;
mod crash_loop;
mod import_policy;
mod instance;
mod pictures;
mod plan;
mod plugin;
mod plugin_table;
mod preferences;
mod router;
mod shared;
mod shell_imports;

pub use caller::{Caller, ShellService};
pub use composer::Composer;
pub use instance::Instance;
pub use plugin::{Plugin, PluginExited};
pub use plugin_table::PluginTable;
pub use shared::{Composition, ShellPart, TabInstance};
pub use shell_imports::{actions_import, commands_import, find_tab, startup_import, tabs_import};
