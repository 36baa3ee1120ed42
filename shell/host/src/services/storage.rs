use super::part::{Calling, part};
use crate::{
    composition::ShellPart,
    ids::PluginId,
    store::{JsonFile, Paths, TempFolders},
    ui_queue::NotificationCenter,
};
use parking_lot::Mutex;
use serde_json::{Map, Value};
use std::{collections::HashMap, path::PathBuf, sync::Arc};
use tab_core::{Error, Result, services::Storage};

/// The whole file is read and written for each setting.
const MAX_SETTINGS_BYTES: usize = 64 << 20;

pub struct StorageService {
    paths: Paths,
    notices: Arc<NotificationCenter>,
    temp_folders: Arc<TempFolders>,
    /// Guards the name that each plugin has been given for its folder.
    named: Mutex<HashMap<PluginId, PathBuf>>,
}

impl StorageService {
    pub fn new(
        paths: Paths,
        notices: Arc<NotificationCenter>,
        temp_folders: Arc<TempFolders>,
    ) -> Self {
        Self { paths, notices, temp_folders, named: Mutex::default() }
    }

    pub fn part(self) -> ShellPart {
        part::<_, dyn Storage>("Storage", Arc::new(self), |calling| calling)
    }
}

impl Calling<StorageService> {
    fn settings(&self) -> JsonFile<Map<String, Value>> {
        JsonFile::new(
            self.service.paths.plugin_settings(&self.caller.plugin),
            &self.service.notices,
        )
    }
}

impl Storage for Calling<StorageService> {
    fn data_dir(&self) -> Result<PathBuf> {
        let (room, plugin) = (&self.service, &self.caller.plugin);
        let folder = room.paths.plugin_data(plugin);
        std::fs::create_dir_all(&folder)
            .map_err(|error| Error::new(format!("cannot create {}: {error}", folder.display())))?;
        let known = room.named.lock().get(plugin).cloned();
        let name = known
            .filter(|name| name.exists())
            .map_or_else(|| room.temp_folders.as_text(folder), Ok)?;
        room.named.lock().insert(plugin.clone(), name.clone());
        Ok(name)
    }

    fn get(&self, key: &str) -> Result<Option<Value>> {
        Ok(self.settings().read()?.remove(key))
    }

    fn set(&self, key: &str, value: Value) -> Result<()> {
        self.settings().update(|settings| {
            if value.is_null() {
                settings.remove(key);
                return Ok(());
            }
            let mut grown = settings.clone();
            grown.insert(key.into(), value);
            if serde_json::to_vec(&grown)?.len() > MAX_SETTINGS_BYTES {
                let limit = MAX_SETTINGS_BYTES >> 20;
                return Err(Error::new(format!(
                    "a plugin's settings may take {limit} MiB; keep large data in its data folder"
                )));
            }
            *settings = grown;
            Ok(())
        })?
    }
}
