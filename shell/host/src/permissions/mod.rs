//! What each plugin may do: what it declares, what the user has chosen, and the result.
//! It decides, and `platform` enforces.

mod command_arguments;
mod declaration;
mod file_broker;
mod overrides;
mod policy;
mod sandbox_setup;
mod sensitive_paths;
mod system_paths;

pub use command_arguments::stage_arguments;
pub use declaration::Permissions;
pub use file_broker::FileBroker;
pub use overrides::{PermissionChange, PermissionOverrides, PermissionStore};
pub use policy::{Access, AccessPolicy};
pub use sandbox_setup::SandboxSetup;
pub use sensitive_paths::SensitivePaths;
