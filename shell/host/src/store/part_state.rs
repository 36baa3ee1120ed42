//! Keeps each part's `#[state]` across reloads and restarts.
//!
//! A new instance of a part claims its stored values, and then sends updates, which are saved after
//! a short delay. Stored values that the part cannot restore are first copied to a backup file.

use super::{
    debounced_writer::DebouncedWriter,
    files,
    json_file::{JsonFile, StoreError},
    paths::Paths,
    state_cache::{MAX_BACKUP_FILES, PluginState, StateCache, Update, backup_path},
};
use crate::{
    ids::{Digest, InstanceId, PluginId},
    ui_queue::NotificationCenter,
};
use parking_lot::Mutex;
use std::{
    collections::HashMap,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
    time::Duration,
};
use tab_protocol::message::StateValues;

const SAVE_DELAY: Duration = Duration::from_millis(500);

/// The state of all plugins' parts.
pub struct StateStore {
    paths: Paths,
    notices: Arc<NotificationCenter>,
    writer: Arc<DebouncedWriter>,
    /// The plugins whose state is in memory. Take this lock before that of any cache.
    caches: Mutex<HashMap<PluginId, Arc<StateCache>>>,
    incompatible_count: AtomicUsize,
}

impl StateStore {
    pub fn new(
        paths: Paths,
        notices: Arc<NotificationCenter>,
        writer: Arc<DebouncedWriter>,
    ) -> Self {
        Self {
            paths,
            notices,
            writer,
            caches: Mutex::default(),
            incompatible_count: AtomicUsize::new(0),
        }
    }

    /// Returns the values under `key`. From now on, only `instance` may update them.
    pub fn claim(&self, plugin: &PluginId, key: &str, instance: InstanceId) -> StateValues {
        self.cache_or_create(plugin).claim(key, instance)
    }

    /// Stores an instance's new values. `incompatible` names the fields that it could not restore.
    /// Returns whether old values are backed up because of that.
    pub fn update(
        &self,
        plugin: &PluginId,
        instance: InstanceId,
        values: StateValues,
        incompatible: Vec<String>,
    ) -> bool {
        let Some(cache) = self.cache(plugin) else { return false };
        match cache.update(instance, values, incompatible) {
            Update::Ignored => false,
            Update::Stored => {
                self.schedule_save(cache, SAVE_DELAY);
                false
            }
            Update::StoredWithBackup => {
                self.incompatible_count.fetch_add(1, Ordering::AcqRel);
                self.schedule_save(cache, Duration::ZERO);
                true
            }
        }
    }

    /// Flushes pending writes, and reads all of the plugin's state from its file.
    pub fn stored(&self, plugin: &PluginId) -> Result<PluginState, StoreError> {
        self.writer.flush();
        self.state_file(plugin).read()
    }

    /// Replaces the plugin's state with `state`, which belongs to the build with digest `build`.
    ///
    /// Another build may still be running, here or in another process, and overwrite the state
    /// file. So a second copy is written, which [`Self::apply_pending_restore`] applies later.
    pub fn restore(
        &self,
        plugin: &PluginId,
        build: Digest,
        state: PluginState,
    ) -> Result<(), StoreError> {
        self.restore_file(plugin).update(|stored| *stored = Some((build, state.clone())))?;
        self.state_file(plugin).update(|stored| *stored = state)
    }

    /// Applies the state that [`Self::restore`] left for `build`, if there is any. Call this after
    /// the previous build has exited, and before any part of this build is created.
    pub fn apply_pending_restore(
        &self,
        plugin: &PluginId,
        build: Digest,
    ) -> Result<(), StoreError> {
        let restore_file = self.restore_file(plugin);
        let state = match restore_file.read()? {
            Some((digest, state)) if digest == build => state,
            _ => return Ok(()),
        };
        self.discard_cache(plugin);
        self.state_file(plugin).update(|stored| *stored = state)?;
        let path = restore_file.path().clone();
        std::fs::remove_file(&path).map_err(|error| StoreError::Io { verb: "delete", path, error })
    }

    /// The number of state fields that are in memory for the plugin.
    pub fn count_fields(&self, plugin: &PluginId) -> usize {
        self.cache(plugin).map_or(0, |cache| cache.count_fields())
    }

    /// How many times a part could not restore its stored state.
    pub fn incompatible_count(&self) -> usize {
        self.incompatible_count.load(Ordering::Acquire)
    }

    /// Drops a removed plugin's state from memory, because another process may purge its file. The
    /// state stays if it cannot be saved, or if an instance newer than `since` has claimed it.
    pub fn release(&self, plugin: &PluginId, since: InstanceId) {
        self.writer.flush();
        self.caches.lock().retain(|id, cache| id != plugin || cache.is_needed(since));
    }

    /// Discards the plugin's state, including unsaved changes, and deletes its files.
    pub fn purge(&self, plugin: &PluginId) -> std::io::Result<()> {
        self.discard_cache(plugin);
        let path = self.paths.plugin_state(plugin);
        for number in 1..=MAX_BACKUP_FILES {
            files::delete(&backup_path(&path, number))?;
        }
        files::delete(self.restore_file(plugin).path())?;
        files::delete(&path)
    }

    fn schedule_save(&self, cache: Arc<StateCache>, delay: Duration) {
        let cache_for_writer = cache.clone();
        self.writer.write(cache.path(), delay, move || cache_for_writer.save());
    }

    fn cache(&self, plugin: &PluginId) -> Option<Arc<StateCache>> {
        self.caches.lock().get(plugin).cloned()
    }

    fn cache_or_create(&self, plugin: &PluginId) -> Arc<StateCache> {
        let create = || {
            let path = self.paths.plugin_state(plugin);
            Arc::new(StateCache::new(plugin.clone(), path, &self.notices))
        };
        self.caches.lock().entry(plugin.clone()).or_insert_with(create).clone()
    }

    /// Drops the plugin's state from memory, and cancels its pending write.
    fn discard_cache(&self, plugin: &PluginId) {
        self.caches.lock().remove(plugin);
        self.writer.cancel(&self.paths.plugin_state(plugin));
    }

    fn state_file(&self, plugin: &PluginId) -> JsonFile<PluginState> {
        JsonFile::new(self.paths.plugin_state(plugin), &self.notices)
    }

    /// The file in which [`Self::restore`] leaves its second copy.
    fn restore_file(&self, plugin: &PluginId) -> JsonFile<Option<(Digest, PluginState)>> {
        let path = self.paths.plugin_state(plugin).with_extension("restored.json");
        JsonFile::new(path, &self.notices)
    }
}

#[cfg(test)]
mod tests;
