//! Decides what each plugin may do. The `tab-sandbox` crate enforces the decision.
//!
//! `policy` combines a plugin's `declaration` with the user's `overrides`, `approvals` and `limits`,
//! and checks each path against `sensitive_paths`. The result is its `access`.
//! `sandbox_setup` turns that, plus `system_paths`, into sandbox
//! rules. While the plugin runs, `file_broker` gives it the files that the user picks or names in
//! `command_arguments`.

mod access;
mod app_policy;
mod approvals;
mod code_locations;
mod command_arguments;
mod data_locations;
mod declaration;
mod dotfile_links;
mod file_broker;
mod limits;
mod manifest_scope;
mod overrides;
mod policy;
mod sandbox_setup;
mod sensitive_paths;
mod system_paths;

pub use access::{Access, Confinement, FullAccessReason, Sentence, SentenceKind};
pub use app_policy::Policy;
pub use approvals::{Approval, Approvals, ApprovedBuild};
pub use command_arguments::CommandArguments;
pub use declaration::{AccessMode, Permissions};
pub use file_broker::{FileBroker, WriteBackEvent};
pub use limits::{LimitChange, LimitStore};
pub use manifest_scope::ManifestScope;
pub use overrides::{PermissionChange, PermissionOverrides, PermissionStore};
pub use policy::{AccessPolicy, AccessRequest};
pub use sandbox_setup::SandboxSetup;
pub use sensitive_paths::SensitivePaths;
pub use tab_sandbox::Resource;
