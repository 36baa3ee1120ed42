//! Keeps each part's `#[state]` across reloads and restarts.

use super::{DebouncedWriter, JsonFile, Paths, StoreError};
use crate::{
    ids::{Digest, InstanceId, PluginId},
    ui_queue::NotificationCenter,
};
use parking_lot::Mutex;
use std::{
    collections::{BTreeMap, HashMap, HashSet},
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
    time::Duration,
};
use tab_core::services::{Level, Notification};
use tab_protocol::message::StateValues;

const SAVE_DELAY: Duration = Duration::from_millis(500);
/// The last of them is used again and again, so the oldest values always stay.
const UNFIT_FILES: u32 = 5;

/// By part, with `#2` and so on after it for further copies of a tab.
pub type PluginState = BTreeMap<String, StateValues>;

/// Values that would otherwise be lost, on their way to a file of their own.
#[derive(Clone)]
struct IncompatibleState {
    key: String,
    values: StateValues,
    fields: Vec<String>,
}

struct Owner {
    instance: InstanceId,
    /// Only the values that it was given can fail to fit, and its first report replaces those.
    has_reported: bool,
}

#[derive(Default)]
struct Entries {
    values: PluginState,
    /// Only the newest instance may write, as the one that it replaced may still be winding down.
    owners: HashMap<String, Owner>,
    unsaved: HashSet<String>,
    asides: Vec<IncompatibleState>,
    is_read: bool,
}

/// One plugin's state.
struct StateCache {
    plugin: PluginId,
    file: JsonFile<PluginState>,
    notices: Arc<NotificationCenter>,
    /// Guards the values and who may change them. No file is touched under it.
    entries: Mutex<Entries>,
}

pub struct StateStore {
    paths: Paths,
    notices: Arc<NotificationCenter>,
    writer: Arc<DebouncedWriter>,
    /// Guards which plugins' state is in memory.
    sheets: Mutex<HashMap<PluginId, Arc<StateCache>>>,
    misfits: AtomicUsize,
}

impl StateStore {
    pub fn new(
        paths: Paths,
        notices: Arc<NotificationCenter>,
        writer: Arc<DebouncedWriter>,
    ) -> Self {
        Self { paths, notices, writer, sheets: Mutex::default(), misfits: AtomicUsize::new(0) }
    }

    /// The state under `key`, which from now on belongs to `instance`.
    pub fn claim(&self, plugin: &PluginId, key: &str, instance: InstanceId) -> StateValues {
        let sheet = self.open(plugin);
        if let Err(error) = sheet.read_once() {
            self.notices.report_file(error.to_string());
        }
        let mut entries = sheet.entries.lock();
        entries.owners.insert(key.into(), Owner { instance, has_reported: false });
        entries.values.get(key).cloned().unwrap_or_default()
    }

    /// Takes an instance's new values. Returns whether old ones were set aside as `unfit`.
    pub fn keep(
        &self,
        plugin: &PluginId,
        instance: InstanceId,
        values: StateValues,
        mut unfit: Vec<String>,
    ) -> bool {
        let Some(sheet) = self.sheet(plugin) else { return false };
        let mut entries = sheet.entries.lock();
        let owned = entries.owners.iter_mut().find(|(_, owner)| owner.instance == instance);
        let Some((key, owner)) = owned else { return false };
        let (key, is_first) = (key.clone(), !std::mem::replace(&mut owner.has_reported, true));
        let old = entries.values.insert(key.clone(), values).unwrap_or_default();
        entries.unsaved.insert(key.clone());
        unfit.retain(|field| is_first && old.contains_key(field));
        let is_misfit = !unfit.is_empty();
        if is_misfit {
            self.misfits.fetch_add(1, Ordering::AcqRel);
            entries.asides.push(IncompatibleState { key, values: old, fields: unfit });
        }
        drop(entries);
        let (delay, for_scribe) =
            (if is_misfit { Duration::ZERO } else { SAVE_DELAY }, sheet.clone());
        self.writer.write(sheet.file.path(), delay, move || for_scribe.save());
        is_misfit
    }

    /// All of the plugin's state, as it is on the disk once what is waiting has been written.
    pub fn stored(&self, plugin: &PluginId) -> Result<PluginState, StoreError> {
        self.writer.flush();
        JsonFile::new(self.paths.plugin_state(plugin), &self.notices).read()
    }

    /// Replaces the state for the build with this digest. Another build may still be running, here
    /// or in another process, and write over it. So it is also left for [`Self::prepare`] to find.
    pub fn restore(
        &self,
        plugin: &PluginId,
        build: Digest,
        state: PluginState,
    ) -> Result<(), StoreError> {
        self.restored(plugin).update(|stored| *stored = Some((build, state.clone())))?;
        JsonFile::new(self.paths.plugin_state(plugin), &self.notices)
            .update(|stored| *stored = state)
    }

    /// Call it before a build's parts are created, once the build before it has ended.
    pub fn prepare(&self, plugin: &PluginId, build: Digest) -> Result<(), StoreError> {
        let restored = self.restored(plugin);
        let Some((_, state)) = restored.read()?.filter(|(digest, _)| *digest == build) else {
            return Ok(());
        };
        let file = self.paths.plugin_state(plugin);
        self.sheets.lock().remove(plugin);
        self.writer.cancel(&file);
        JsonFile::new(file, &self.notices).update(|stored| *stored = state)?;
        let path = restored.path().clone();
        std::fs::remove_file(&path).map_err(|error| StoreError::Io { verb: "delete", path, error })
    }

    pub fn count_fields(&self, plugin: &PluginId) -> usize {
        let count = |sheet: Arc<StateCache>| {
            sheet.entries.lock().values.values().map(StateValues::len).sum()
        };
        self.sheet(plugin).map_or(0, count)
    }

    /// How often state has not fitted its part.
    pub fn misfits(&self) -> usize {
        self.misfits.load(Ordering::Acquire)
    }

    /// Lets go of the state of a plugin that has gone, since a command may purge its file. It stays
    /// if it cannot be saved, or if an instance later than `since` has claimed it.
    pub fn release(&self, plugin: &PluginId, since: InstanceId) {
        self.writer.flush();
        self.sheets.lock().retain(|id, sheet| {
            let entries = sheet.entries.lock();
            let is_claimed = || entries.owners.values().any(|owner| owner.instance > since);
            id != plugin || !entries.unsaved.is_empty() || is_claimed()
        });
    }

    /// Forgets the state, saved or not, and deletes its files.
    pub fn purge(&self, plugin: &PluginId) -> std::io::Result<()> {
        let file = self.paths.plugin_state(plugin);
        self.sheets.lock().remove(plugin);
        self.writer.cancel(&file);
        for number in 1..=UNFIT_FILES {
            super::files::delete(&unfit_file(&file, number))?;
        }
        super::files::delete(self.restored(plugin).path())?;
        super::files::delete(&file)
    }

    fn open(&self, plugin: &PluginId) -> Arc<StateCache> {
        let blank = || {
            Arc::new(StateCache {
                plugin: plugin.clone(),
                file: JsonFile::new(self.paths.plugin_state(plugin), &self.notices),
                notices: self.notices.clone(),
                entries: Mutex::default(),
            })
        };
        self.sheets.lock().entry(plugin.clone()).or_insert_with(blank).clone()
    }

    fn restored(&self, plugin: &PluginId) -> JsonFile<Option<(Digest, PluginState)>> {
        JsonFile::new(
            self.paths.plugin_state(plugin).with_extension("restored.json"),
            &self.notices,
        )
    }

    fn sheet(&self, plugin: &PluginId) -> Option<Arc<StateCache>> {
        self.sheets.lock().get(plugin).cloned()
    }
}

fn unfit_file(state: &std::path::Path, number: u32) -> std::path::PathBuf {
    state.with_extension(format!("unfit-{number}.json"))
}

impl StateCache {
    /// A part that started while the file could not be read has never seen what is stored for it,
    /// so that is set aside.
    fn read_once(&self) -> Result<(), StoreError> {
        if self.entries.lock().is_read {
            return Ok(());
        }
        let stored = self.file.read()?;
        let mut entries = self.entries.lock();
        if std::mem::replace(&mut entries.is_read, true) {
            return Ok(());
        }
        for (key, values) in stored {
            if entries.owners.contains_key(&key) {
                let fields = values.keys().cloned().collect();
                entries.asides.push(IncompatibleState { key, values, fields });
            } else {
                entries.values.insert(key, values);
            }
        }
        Ok(())
    }

    /// Writes only the keys that changed here, since a command may run beside the window.
    fn save(&self) -> Result<(), StoreError> {
        self.read_once()?;
        let entries = self.entries.lock();
        let unsaved = entries.values.iter().filter(|(key, _)| entries.unsaved.contains(*key));
        let changed: PluginState = unsaved.map(|(key, new)| (key.clone(), new.clone())).collect();
        let asides = entries.asides.clone();
        drop(entries);
        for aside in asides {
            self.set_aside(aside)?;
            self.entries.lock().asides.remove(0);
        }
        self.file.update(|file| file.extend(changed.clone()))?;
        let Entries { values, unsaved, .. } = &mut *self.entries.lock();
        unsaved.retain(|key| changed.get(key) != values.get(key));
        Ok(())
    }

    fn set_aside(
        &self,
        IncompatibleState { key, values, fields }: IncompatibleState,
    ) -> Result<(), StoreError> {
        let file = |number| {
            JsonFile::<PluginState>::new(unfit_file(self.file.path(), number), &self.notices)
        };
        let has_them = |file: JsonFile<PluginState>| {
            let kept = file.read().unwrap_or_default().remove(&key).unwrap_or_default();
            fields.iter().all(|field| kept.get(field) == values.get(field))
        };
        if (1..=UNFIT_FILES).map(file).any(has_them) {
            return Ok(());
        }
        let free = (1..UNFIT_FILES).map(file).find(|file| !file.path().exists());
        let file = free.unwrap_or_else(|| file(UNFIT_FILES));
        let (fields, path) = (fields.join(", "), file.path().display());
        let body = format!("The old value of {fields} in {key} is kept in {path}.");
        file.update(|file| file.insert(key, values))?;
        let title = format!("Some state of {} no longer fits", self.plugin);
        self.notices.notify_in_window(Notification::new(Level::Warning, title).body(body));
        Ok(())
    }
}

#[cfg(test)]
mod tests;
