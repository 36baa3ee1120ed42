//! What the user has decided about plugins' access: `permissions.json`.

use super::Permissions;
use crate::ids::{Digest, PluginId};
use serde::{Deserialize, Serialize};
use std::{collections::BTreeMap, path::Path};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct PermissionOverrides {
    /// It stays confined, whatever it or an update of it asks for.
    pub confined: bool,
    pub given: Permissions,
    pub taken: Permissions,
    /// The plugin's file. A plugin chooses its own id, and must not shed all this by changing it.
    pub file: String,
    /// The contents that were installed under this id.
    pub installed: Option<Digest>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PermissionChange {
    Confine,
    /// Back to what the plugin declares.
    Reset,
    Network(bool),
    Give {
        path: String,
        write: bool,
    },
    Take {
        path: String,
    },
}

impl PermissionOverrides {
    pub fn apply(&mut self, change: PermissionChange) {
        self.confined = change != PermissionChange::Reset;
        if let PermissionChange::Give { path, .. } | PermissionChange::Take { path } = &change {
            for list in [&mut self.given.read, &mut self.given.write, &mut self.taken.read] {
                list.retain(|known| known != path);
            }
        }
        match change {
            PermissionChange::Confine => {}
            PermissionChange::Reset => (self.given, self.taken) = Default::default(),
            PermissionChange::Network(allowed) => {
                (self.given.network, self.taken.network) = (allowed, !allowed)
            }
            PermissionChange::Give { path, write: false } => self.given.read.push(path),
            PermissionChange::Give { path, write: true } => self.given.write.push(path),
            PermissionChange::Take { path } => self.taken.read.push(path),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct PermissionStore(pub BTreeMap<PluginId, PermissionOverrides>);

impl PermissionStore {
    /// The record of the plugin in this file, with its id.
    pub fn of_file(&self, file: &Path) -> Option<(&PluginId, &PermissionOverrides)> {
        let file = file.to_string_lossy();
        self.0
            .iter()
            .filter(|(_, choices)| choices.file == file)
            .max_by_key(|(_, choices)| choices.confined)
    }

    /// `id` is `None` before the plugin has said it.
    pub fn choices(
        &self,
        id: Option<&PluginId>,
        file: Option<&Path>,
    ) -> Option<&PermissionOverrides> {
        let by_file = file.and_then(|file| self.of_file(file)).map(|(_, choices)| choices);
        by_file.into_iter().chain(id.and_then(|id| self.0.get(id))).find(|choices| choices.confined)
    }
}
