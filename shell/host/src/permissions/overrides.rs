//! The user's changes to plugins' permissions, which are stored in `permissions.json`.

use super::Permissions;
use crate::ids::{Digest, PluginId};
use serde::{Deserialize, Serialize};
use std::{collections::BTreeMap, path::Path};

/// The user's changes to one plugin's permissions.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct PermissionOverrides {
    /// Whether the plugin stays sandboxed, whatever it or a later version declares.
    #[serde(rename = "confined")]
    pub sandboxed: bool,
    #[serde(rename = "given")]
    pub granted: Permissions,
    #[serde(rename = "taken")]
    pub revoked: Permissions,
    /// The most that the plugin gets of what it declares. A rollback sets this, if the user has not
    /// agreed to more, and the next installation or rollback removes it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ceiling: Option<Permissions>,
    /// The plugin's file. A plugin chooses its own id, so overrides are also matched by file.
    /// Otherwise the plugin could drop them by changing its id.
    pub file: String,
    /// The digest of the file that was installed under this id.
    pub installed: Option<Digest>,
}

/// One change that the user makes to a plugin's permissions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PermissionChange {
    Confine,
    /// Returns to the permissions that the plugin declares.
    Reset,
    Network(bool),
    Grant {
        path: String,
        write: bool,
    },
    Revoke {
        path: String,
    },
}

impl PermissionOverrides {
    pub fn apply(&mut self, change: PermissionChange) {
        self.sandboxed = change != PermissionChange::Reset;
        if let PermissionChange::Grant { path, .. } | PermissionChange::Revoke { path } = &change {
            // A revoked path stays on its list when it is granted again. Otherwise the folders that
            // the plugin declares above and below it would come back too.
            for list in [&mut self.granted.read, &mut self.granted.write] {
                list.retain(|known| known != path);
            }
        }
        match change {
            PermissionChange::Confine => {}
            PermissionChange::Reset => {
                self.granted = Permissions::default();
                self.revoked = Permissions::default();
                self.ceiling = None;
            }
            PermissionChange::Network(allowed) => {
                self.granted.network = allowed;
                self.revoked.network = !allowed;
            }
            PermissionChange::Grant { path, write: false } => self.granted.read.push(path),
            PermissionChange::Grant { path, write: true } => self.granted.write.push(path),
            PermissionChange::Revoke { path } => {
                if !self.revoked.read.contains(&path) {
                    self.revoked.read.push(path);
                }
            }
        }
    }
}

/// The contents of `permissions.json`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct PermissionStore(pub BTreeMap<PluginId, PermissionOverrides>);

impl PermissionStore {
    /// The id and overrides recorded for the plugin in `file`. A sandboxed record takes priority.
    pub fn of_file(&self, file: &Path) -> Option<(&PluginId, &PermissionOverrides)> {
        let file = file.to_string_lossy();
        self.0
            .iter()
            .filter(|(_, overrides)| overrides.file == file)
            .max_by_key(|(_, overrides)| overrides.sandboxed)
    }

    /// The overrides that put this plugin in a sandbox, if any. `id` is `None` until the plugin has
    /// reported it.
    pub fn overrides(
        &self,
        id: Option<&PluginId>,
        file: Option<&Path>,
    ) -> Option<&PermissionOverrides> {
        let by_file = file.and_then(|file| self.of_file(file)).map(|(_, overrides)| overrides);
        by_file
            .into_iter()
            .chain(id.and_then(|id| self.0.get(id)))
            .find(|overrides| overrides.sandboxed)
    }
}
