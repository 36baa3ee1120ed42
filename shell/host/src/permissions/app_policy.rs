//! The limit that the hosting program puts on every plugin's access.

use super::{PermissionChange, Permissions};
use tab_sandbox::Enforcement;

/// The most that a program lets any plugin do, whatever the plugin declares or the user grants.
///
/// By default, every plugin runs in a sandbox, and can use only its own data folder and the files
/// that the user picks for it. A plugin that asks for more than the policy allows runs without it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Policy {
    network: bool,
    reading: bool,
    writing: bool,
    full_access: bool,
    unenforced: bool,
}

impl Policy {
    /// Lets plugins that declare the network use it.
    pub fn allow_network(self) -> Self {
        Self { network: true, ..self }
    }

    /// Lets plugins read the files and folders that they declare or are granted.
    pub fn allow_reading_files(self) -> Self {
        Self { reading: true, ..self }
    }

    /// Lets plugins read and change the files and folders that they declare or are granted.
    pub fn allow_writing_files(self) -> Self {
        Self { reading: true, writing: true, ..self }
    }

    /// Lets a plugin run with no sandbox, if it starts programs or declares no permissions. Such a
    /// plugin can do anything that the user can, so this allows everything else too.
    pub fn allow_full_access(self) -> Self {
        Self { network: true, reading: true, writing: true, full_access: true, unenforced: true }
    }

    /// Runs plugins even on a system that cannot enforce a sandbox, such as Windows or macOS. There
    /// they have all of the user's rights. Without this, a host does not start on such a system.
    pub fn allow_unenforced(self) -> Self {
        Self { unenforced: true, ..self }
    }

    pub(crate) fn can_run_here(self) -> bool {
        self.unenforced || Enforcement::here().gaps().is_empty()
    }

    pub(crate) fn allows_full_access(self) -> bool {
        self.full_access
    }

    /// Whether the user may make this change.
    pub(crate) fn allows_change(self, change: &PermissionChange) -> bool {
        match change {
            PermissionChange::Network(true) => self.network,
            PermissionChange::Grant { write: true, .. } => self.writing,
            PermissionChange::Grant { write: false, .. } => self.reading,
            _ => true,
        }
    }

    /// The part of `wanted` that a sandboxed plugin may have.
    pub(crate) fn limit(self, mut wanted: Permissions) -> Permissions {
        wanted.programs = false;
        wanted.network &= self.network;
        if !self.writing {
            wanted.read.append(&mut wanted.write);
        }
        if !self.reading {
            wanted.read.clear();
        }
        wanted
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_permission_is_kept_only_if_it_is_allowed() {
        let parse = |json: &str| Permissions::parse(json.as_bytes()).unwrap();
        let wanted = r#"{"read": ["/a"], "write": ["/b"], "network": true, "programs": true}"#;
        let none = Policy::default();
        for (policy, expected) in [
            (none, "{}"),
            (none.allow_unenforced(), "{}"),
            (none.allow_network(), r#"{"network": true}"#),
            (none.allow_reading_files(), r#"{"read": ["/a", "/b"]}"#),
            (none.allow_writing_files(), r#"{"read": ["/a"], "write": ["/b"]}"#),
        ] {
            assert_eq!(policy.limit(parse(wanted)), parse(expected), "{policy:?}");
        }
    }
}
