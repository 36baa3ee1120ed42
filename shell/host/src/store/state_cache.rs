//! Holds one plugin's state in memory, and writes it to the plugin's state file.

use super::json_file::{JsonFile, StoreError};
use crate::{
    ids::{InstanceId, PluginId},
    ui_queue::NotificationCenter,
};
use parking_lot::Mutex;
use std::{
    collections::{BTreeMap, HashMap, HashSet},
    path::{Path, PathBuf},
    sync::Arc,
};
use tab_core::services::{Level, Notification};
use tab_protocol::message::StateValues;

/// The most backup files that a plugin gets. The last one is reused, so the oldest values survive.
pub(super) const MAX_BACKUP_FILES: u32 = 5;

/// The state of a plugin's parts. The key is the part's id, followed by `#2`, `#3` and so on for
/// further copies of a tab.
pub type PluginState = BTreeMap<String, StateValues>;

/// The path of a backup of incompatible state. Numbers start at 1.
pub(super) fn backup_path(state_file: &Path, number: u32) -> PathBuf {
    state_file.with_extension(format!("unfit-{number}.json"))
}

/// Stored values that a part did not restore. They are backed up before being overwritten.
#[derive(Clone)]
struct IncompatibleState {
    key: String,
    values: StateValues,
    /// The fields of `values` that were not restored.
    fields: Vec<String>,
}

/// The instance that may change the state under one key.
struct Owner {
    instance: InstanceId,
    /// Only an instance's first update replaces stored values, so only that can need a backup.
    has_updated: bool,
}

/// What [`StateCache::update`] did.
pub(super) enum Update {
    /// Nothing, because the instance owns no key.
    Ignored,
    Stored,
    /// The values were stored, and incompatible old values are waiting to be backed up.
    StoredWithBackup,
}

#[derive(Default)]
struct Entries {
    values: PluginState,
    /// Only the newest instance owns a key, because the one it replaced may still be shutting down.
    owners: HashMap<String, Owner>,
    unsaved_keys: HashSet<String>,
    pending_backups: Vec<IncompatibleState>,
    is_loaded: bool,
}

/// One plugin's state.
pub(super) struct StateCache {
    plugin: PluginId,
    file: JsonFile<PluginState>,
    notices: Arc<NotificationCenter>,
    /// No file is accessed while this lock is held.
    entries: Mutex<Entries>,
}

impl StateCache {
    pub fn new(plugin: PluginId, path: PathBuf, notices: &Arc<NotificationCenter>) -> Self {
        let file = JsonFile::new(path, notices);
        Self { plugin, file, notices: notices.clone(), entries: Mutex::default() }
    }

    pub fn path(&self) -> &Path {
        self.file.path()
    }

    /// Makes `instance` the owner of `key`, and returns the values under that key.
    pub fn claim(&self, key: &str, instance: InstanceId) -> StateValues {
        if let Err(error) = self.load_once() {
            self.notices.report_file(error.to_string());
        }
        let mut entries = self.entries.lock();
        entries.owners.insert(key.into(), Owner { instance, has_updated: false });
        entries.values.get(key).cloned().unwrap_or_default()
    }

    /// Replaces the values that `instance` owns. `incompatible` names the fields that it could not
    /// restore.
    pub fn update(
        &self,
        instance: InstanceId,
        values: StateValues,
        mut incompatible: Vec<String>,
    ) -> Update {
        let mut entries = self.entries.lock();
        let owned = entries.owners.iter_mut().find(|(_, owner)| owner.instance == instance);
        let Some((key, owner)) = owned else { return Update::Ignored };
        let key = key.clone();
        let is_first_update = !owner.has_updated;
        owner.has_updated = true;
        let old = entries.values.insert(key.clone(), values).unwrap_or_default();
        entries.unsaved_keys.insert(key.clone());
        incompatible.retain(|field| old.contains_key(field));
        if !is_first_update || incompatible.is_empty() {
            return Update::Stored;
        }
        entries.pending_backups.push(IncompatibleState { key, values: old, fields: incompatible });
        Update::StoredWithBackup
    }

    pub fn count_fields(&self) -> usize {
        self.entries.lock().values.values().map(StateValues::len).sum()
    }

    /// Whether there are unsaved changes, or an instance newer than `since` owns a key.
    pub fn is_needed(&self, since: InstanceId) -> bool {
        let entries = self.entries.lock();
        !entries.unsaved_keys.is_empty()
            || entries.owners.values().any(|owner| owner.instance > since)
    }

    /// Writes the pending backups, and then the changed keys. Other keys are left as they are in
    /// the file, because another process may have changed them.
    pub fn save(&self) -> Result<(), StoreError> {
        self.load_once()?;
        let entries = self.entries.lock();
        let unsaved = entries.values.iter().filter(|(key, _)| entries.unsaved_keys.contains(*key));
        let changed: PluginState = unsaved.map(|(key, new)| (key.clone(), new.clone())).collect();
        let backups = entries.pending_backups.clone();
        drop(entries);
        for backup in backups {
            self.write_backup(backup)?;
            self.entries.lock().pending_backups.remove(0);
        }
        self.file.update(|stored| stored.extend(changed.clone()))?;
        // A key that changed again during the write is still unsaved.
        let Entries { values, unsaved_keys, .. } = &mut *self.entries.lock();
        unsaved_keys.retain(|key| changed.get(key) != values.get(key));
        Ok(())
    }

    /// Reads the file, unless that has succeeded before.
    fn load_once(&self) -> Result<(), StoreError> {
        if self.entries.lock().is_loaded {
            return Ok(());
        }
        let stored = self.file.read()?;
        let mut entries = self.entries.lock();
        // Another thread may have loaded it meanwhile.
        if entries.is_loaded {
            return Ok(());
        }
        entries.is_loaded = true;
        for (key, values) in stored {
            if entries.owners.contains_key(&key) {
                // The part started while the file was unreadable, so it never got these values.
                let fields = values.keys().cloned().collect();
                entries.pending_backups.push(IncompatibleState { key, values, fields });
            } else {
                entries.values.insert(key, values);
            }
        }
        Ok(())
    }

    /// Writes `state` to a backup file and tells the user, unless a backup already has its values.
    fn write_backup(&self, state: IncompatibleState) -> Result<(), StoreError> {
        let IncompatibleState { key, values, fields } = state;
        let backup_file =
            |number| JsonFile::<PluginState>::new(backup_path(self.path(), number), &self.notices);
        let has_same_values = |file: JsonFile<PluginState>| {
            let backed_up = file.read().unwrap_or_default().remove(&key).unwrap_or_default();
            fields.iter().all(|field| backed_up.get(field) == values.get(field))
        };
        if (1..=MAX_BACKUP_FILES).map(backup_file).any(has_same_values) {
            return Ok(());
        }
        let unused = (1..MAX_BACKUP_FILES).map(backup_file).find(|file| !file.path().exists());
        let file = unused.unwrap_or_else(|| backup_file(MAX_BACKUP_FILES));
        let fields = fields.join(", ");
        let path = file.path().display();
        let body = format!("The old value of {fields} in {key} is kept in {path}.");
        file.update(|stored| stored.insert(key, values))?;
        let title = format!("Some state of {} no longer fits", self.plugin);
        self.notices.notify_in_window(Notification::new(Level::Warning, title).body(body));
        Ok(())
    }
}
