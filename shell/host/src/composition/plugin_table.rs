//! The immutable result of a rescan: every library, and the plugin selected for each id.

use super::{CommandOwners, Plugin, import_policy::PluginLookup};
use crate::{
    catalog::Entry,
    ids::{AppInfo, PluginId},
    permissions::{AccessPolicy, Permissions},
    store::Settings,
};
use std::{collections::BTreeMap, sync::Arc};
use tab_core::{Error, Result};
use tab_protocol::manifest::SHELL_ID;

/// The result of one rescan. It never changes; the next rescan publishes a new table.
pub struct PluginTable {
    /// The hosting program, for the messages that name it.
    pub app: Arc<AppInfo>,
    /// Every library that was found, in order of precedence.
    pub entries: Vec<Entry>,
    /// The build that serves each id, whether it is running, disabled or crashed.
    pub plugins: BTreeMap<PluginId, Arc<Plugin>>,
    pub commands: CommandOwners,
    pub settings: Settings,
    pub policy: AccessPolicy,
}

impl PluginTable {
    /// The first library that is listed under this name.
    pub fn entry(&self, name: &str) -> Result<&Entry> {
        self.entries.iter().find(|entry| entry.label() == name).ok_or_else(|| {
            Error::new(format!(
                "there is no plugin {name:?}; `{app} plugins list` shows the ids",
                app = self.app.name
            ))
        })
    }
}

impl PluginLookup for PluginTable {
    fn entries(&self) -> &[Entry] {
        &self.entries
    }

    fn permissions(&self, plugin: &str) -> Option<Permissions> {
        match self.plugins.get(plugin) {
            Some(plugin) => plugin.access.permissions().cloned(),
            None if plugin == SHELL_ID => None,
            // A removed plugin's exports outlive its entry for a moment, and must not be trusted.
            None => Some(Permissions::default()),
        }
    }
}
