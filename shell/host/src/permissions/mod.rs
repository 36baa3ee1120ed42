//! Decides what each plugin may do. The `tab-sandbox` crate enforces the decision.
//!
//! `policy` combines a plugin's `declaration` with the user's `overrides`, and checks each path
//! against `sensitive_paths`. `sandbox_setup` turns the result, plus `system_paths`, into sandbox
//! rules. While the plugin runs, `file_broker` gives it the files that the user picks or names in
//! `command_arguments`.

mod app_policy;
mod command_arguments;
mod declaration;
mod file_broker;
mod overrides;
mod policy;
mod sandbox_setup;
mod sensitive_paths;
mod system_paths;

pub use app_policy::Policy;
pub use command_arguments::stage_arguments;
pub use declaration::{AccessMode, Permissions};
pub use file_broker::FileBroker;
pub use overrides::{PermissionChange, PermissionOverrides, PermissionStore};
pub use policy::{Access, AccessPolicy, FullAccessReason, Sentence, SentenceKind};
pub use sandbox_setup::SandboxSetup;
pub use sensitive_paths::SensitivePaths;
