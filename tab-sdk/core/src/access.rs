//! Tells a plugin what it may do, and what the providers of its imports may do.

use crate::{Result, contract};
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};
use tab_compose::Metadata;
use tab_protocol::metadata::{CONFINED, NETWORK};

/// The calling plugin's own access.
///
/// Ask this rather than guess from an error: in a sandbox, a file that the plugin may not read can
/// look like a missing one. To link to the plugin's Access dialog, open the tab `shell/Plugins` with
/// the plugin's id as the location.
#[contract(id = "tabshell.access")]
pub trait PluginAccess {
    /// What the plugin may do. A change restarts the plugin, so the result can be kept.
    fn current(&self) -> Result<AccessInfo>;
}

/// What a plugin may do, and what it asks for in vain. The default is full access.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct AccessInfo {
    /// Whether the plugin is limited to `granted`. Otherwise it has full access.
    pub confined: bool,
    /// The permissions of a confined plugin, besides those that every plugin has.
    pub granted: PermissionSet,
    /// The permissions that the plugin declares and does not have, as the user has removed or has
    /// not allowed them.
    pub removed: PermissionSet,
}

/// A set of permissions. Its paths are absolute.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct PermissionSet {
    /// Files and folders to read.
    pub read: Vec<PathBuf>,
    /// Files and folders to read and change.
    pub write: Vec<PathBuf>,
    /// Using the network.
    pub network: bool,
    /// Starting programs.
    pub programs: bool,
}

impl AccessInfo {
    /// Whether the plugin may use the network.
    pub fn allows_network(&self) -> bool {
        !self.confined || self.granted.network
    }

    /// Whether the plugin may start programs.
    pub fn allows_programs(&self) -> bool {
        !self.confined || self.granted.programs
    }

    /// Whether a permission covers this absolute path. It compares names only, and leaves out what
    /// every plugin may read, such as its data folder.
    pub fn allows_reading(&self, path: &Path) -> bool {
        let PermissionSet { read, write, .. } = &self.granted;
        !self.confined || read.iter().chain(write).any(|granted| path.starts_with(granted))
    }
}

/// What the plugin that provides an export may do. The shell sets this, and no plugin can forge it.
///
/// Check it before acting on a provider's result, such as by opening a link or running a command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ProviderAccess {
    /// Whether the provider may not start programs, and may read only some files.
    pub confined: bool,
    /// Whether the provider may use the network.
    pub network: bool,
}

impl ProviderAccess {
    /// Reads an export's metadata. The parts of the importer's own plugin count as unrestricted,
    /// since they can do all that the importer can.
    pub fn of(metadata: &Metadata) -> Self {
        let confined = metadata.get(CONFINED).is_some_and(|value| *value != false);
        let network = !confined || metadata.get(NETWORK).is_some_and(|value| *value == true);
        Self { confined, network }
    }
}
