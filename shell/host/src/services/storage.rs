//! The `Storage` service: each plugin's data folder and settings.

use super::part::{ServiceCall, part};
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

/// Settings are limited because the whole file is read and written for each change.
const MAX_SETTINGS_BYTES: usize = 64 << 20;

/// Stores data under the id of the calling plugin.
pub struct StorageService {
    paths: Paths,
    notices: Arc<NotificationCenter>,
    temp_folders: Arc<TempFolders>,
    /// The UTF-8 path that each plugin has been given for its data folder.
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
        part::<_, dyn Storage>("Storage", Arc::new(self), |service_call| service_call)
    }
}

impl ServiceCall<StorageService> {
    fn settings(&self) -> JsonFile<Map<String, Value>> {
        JsonFile::new(
            self.service.paths.plugin_settings(&self.caller.plugin),
            &self.service.notices,
        )
    }
}

impl Storage for ServiceCall<StorageService> {
    fn data_dir(&self) -> Result<PathBuf> {
        let service = &self.service;
        let plugin = &self.caller.plugin;
        let folder = service.paths.plugin_data(plugin);
        std::fs::create_dir_all(&folder)
            .map_err(|error| Error::new(format!("cannot create {}: {error}", folder.display())))?;
        let known = service.named.lock().get(plugin).cloned();
        let inside = self.caller.broker.as_ref().map(|broker| broker.root());
        let name = known
            .filter(|name| name.exists() && inside.is_none_or(|root| name.starts_with(root)))
            .map_or_else(|| service.temp_folders.utf8_path(folder, inside), Ok)?;
        service.named.lock().insert(plugin.clone(), name.clone());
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
