use super::Plugin;
use crate::{access::Policy, catalog::Entry, ids::PluginId, store::Settings};
use std::{collections::BTreeMap, sync::Arc};
use tab_sdk::{Error, Result};

/// What the last rescan found and decided. It never changes; a rescan makes the next.
pub struct Roster {
    /// Every library that was found, in order of precedence.
    pub entries: Vec<Entry>,
    /// The build that serves each id, whether it is running, disabled or crashed.
    pub plugins: BTreeMap<PluginId, Arc<Plugin>>,
    pub settings: Settings,
    pub policy: Policy,
}

impl Roster {
    /// The first library that is listed under this name.
    pub fn entry(&self, name: &str) -> Result<&Entry> {
        self.entries.iter().find(|entry| entry.label() == name).ok_or_else(|| {
            Error::new(format!(
                "there is no plugin {name:?}; `tabshell plugins list` shows the ids"
            ))
        })
    }
}
