//! The one container: which plugins are in it, their instances, and the calls between them.
//! It knows nothing of folders, or of the window.

mod caller;
mod composer;
mod crashes;
mod imports;
mod instance;
mod pictures;
mod plan;
mod plugin;
mod preferences;
mod reach;
mod roster;
mod router;
mod wiring;

pub use caller::{Caller, ShellService};
pub use composer::Composer;
pub use imports::{actions_import, commands_import, find_tab, startup_import, tabs_import};
pub use instance::Instance;
pub use plugin::{Death, Plugin};
pub use roster::Roster;
pub use wiring::{Composition, LiveTab, ShellPart};
