//! The events that a host reports, and how they follow from one plugin table to the next.

use crate::{
    catalog::{Library, ProbeResult},
    composition::{Plugin, PluginTable},
    ids::PluginId,
    text::plain,
};
use std::{collections::BTreeMap, path::PathBuf, sync::Arc};
use tab_core::services::Notification;

/// Something that has happened in a host. Its text is escaped, so it is safe to print.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum HostEvent {
    /// The plugin with this id was found, installed or enabled.
    Added(String),
    /// The plugin with this id was restarted, or replaced by another build. Import from it again.
    Reloaded(String),
    /// The plugin with this id was removed or disabled.
    Removed(String),
    /// A plugin's helper ended unexpectedly. Unless it has tabs or keeps crashing, it is restarted.
    Crashed {
        /// The plugin's id.
        plugin: String,
        /// How it ended.
        reason: String,
    },
    /// A file in one of the folders does not load.
    Refused {
        /// The library or package.
        file: PathBuf,
        /// What is wrong with it.
        reason: String,
    },
    /// A plugin or the host has something to tell the user.
    Notification {
        /// The sender's name.
        from: String,
        /// What it says.
        notification: Notification,
    },
}

struct KnownPlugin {
    plugin: Arc<Plugin>,
    is_crash_reported: bool,
}

/// What has been reported so far.
#[derive(Default)]
pub(super) struct PluginHistory {
    enabled: BTreeMap<PluginId, KnownPlugin>,
    refused: Vec<Library>,
}

impl PluginHistory {
    /// Returns the events between the previous table and this one.
    pub fn advance(&mut self, table: &PluginTable) -> Vec<HostEvent> {
        let mut events = self.new_crashes();
        let mut before = std::mem::take(&mut self.enabled);
        for (id, plugin) in &table.plugins {
            if table.settings.disabled.contains(&**id) {
                continue;
            }
            let mut is_crash_reported = false;
            match before.remove(id) {
                Some(old) if Arc::ptr_eq(&old.plugin, plugin) => {
                    is_crash_reported = old.is_crash_reported;
                }
                Some(_) => events.push(HostEvent::Reloaded(id.to_string())),
                None => events.push(HostEvent::Added(id.to_string())),
            }
            let known = KnownPlugin { plugin: plugin.clone(), is_crash_reported };
            self.enabled.insert(id.clone(), known);
        }
        events.extend(before.keys().map(|id| HostEvent::Removed(id.to_string())));
        events.extend(self.new_refusals(table));
        events
    }

    fn new_crashes(&mut self) -> Vec<HostEvent> {
        let mut events = Vec::new();
        for (id, known) in &mut self.enabled {
            if !known.is_crash_reported
                && let Some(crash) = known.plugin.crash()
            {
                known.is_crash_reported = true;
                let reason = format!("it {}", plain(&crash.summary));
                events.push(HostEvent::Crashed { plugin: id.to_string(), reason });
            }
        }
        events
    }

    fn new_refusals(&mut self, table: &PluginTable) -> Vec<HostEvent> {
        let before = std::mem::take(&mut self.refused);
        let mut events = Vec::new();
        for entry in &table.entries {
            let ProbeResult::Refused { reason, .. } = &entry.probe_result else { continue };
            if !before.contains(&entry.library) {
                let file = entry.library.path.clone();
                events.push(HostEvent::Refused { file, reason: plain(reason) });
            }
            self.refused.push(entry.library.clone());
        }
        events
    }
}
