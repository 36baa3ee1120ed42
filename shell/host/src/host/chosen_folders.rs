//! Turns a folder that the user has chosen in a plugin's dialog into a lasting grant.
//!
//! The grant is an ordinary entry in `permissions.json`. `chosen-folders.json` only records which
//! folder answers which of the plugin's keys, and gives no access by itself.

use super::{Host, change_access};
use crate::{
    composition::Caller,
    ids::{PLUGINS_PAGE, PluginId},
    permissions::{AccessMode, PermissionChange},
    services::FolderGrants,
    store::{JsonFile, OpenFile},
};
use serde::{Deserialize, Serialize};
use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
    sync::{Arc, Weak},
};
use tab_core::{
    Error, Result,
    services::{Level, Notification},
};

#[derive(Clone, Serialize, Deserialize)]
struct Choice {
    path: PathBuf,
    write: bool,
}

/// The contents of `chosen-folders.json`: each plugin's choices, by key.
type Choices = BTreeMap<PluginId, BTreeMap<String, Choice>>;

/// The host's implementation of [`FolderGrants`].
pub(super) struct ChosenFolders(pub Weak<Host>);

impl ChosenFolders {
    fn host(&self) -> Result<Arc<Host>> {
        self.0.upgrade().ok_or_else(|| Error::new("the app is closing"))
    }
}

impl FolderGrants for ChosenFolders {
    fn grant(
        &self,
        caller: &Caller,
        key: &str,
        folder: &Path,
        mode: AccessMode,
    ) -> Result<Option<PathBuf>> {
        let host = self.host()?;
        let choice =
            Choice { path: real_folder(caller, folder)?, write: mode == AccessMode::Write };
        // The choice is stored first, because the restarted plugin asks for it at once.
        let earlier = store(&host, caller, key, Some(choice.clone()))?;
        if has_access(&host, caller, &choice) {
            return Ok(Some(choice.path));
        }
        let path = host.plugin_table().policy.sensitive_paths.abbreviate(&choice.path);
        let change = PermissionChange::Grant { path: path.clone(), write: choice.write };
        let access_before = host.plugin(&caller.plugin).map(|plugin| plugin.access.clone());
        let access = match change_access(&host, &caller.plugin, change) {
            Ok(access) => access,
            Err(error) => {
                store(&host, caller, key, earlier)?;
                return Err(error);
            }
        };
        // A folder that was missing when the plugin started is granted already, yet not in its sandbox.
        if access_before == Some(access) {
            host.restart(&caller.plugin);
        }
        let verb = if choice.write { "read and change" } else { "read" };
        let notice =
            Notification::new(Level::Info, format!("{} may now {verb} {path}", caller.name))
                .body("You can remove this under Access, on the Plugins page.");
        host.notices.notify_in_window(notice.link(PLUGINS_PAGE, None));
        Ok(None)
    }

    fn find(&self, caller: &Caller, key: &str) -> Result<Option<PathBuf>> {
        let host = self.host()?;
        let choices = file(&host).read()?.remove(&caller.plugin);
        let choice = choices.and_then(|mut choices| choices.remove(key));
        Ok(choice.filter(|choice| has_access(&host, caller, choice)).map(|choice| choice.path))
    }
}

fn file(host: &Host) -> JsonFile<Choices> {
    host.json_file(host.paths().data.join("chosen-folders.json"))
}

/// Sets or removes the choice under `key`, and returns the one that was there.
fn store(host: &Host, caller: &Caller, key: &str, new: Option<Choice>) -> Result<Option<Choice>> {
    Ok(file(host).update(|all| {
        let choices = all.entry(caller.plugin.clone()).or_default();
        match new {
            Some(choice) => choices.insert(key.into(), choice),
            None => choices.remove(key),
        }
    })?)
}

/// The grant names the folder without links, so that changing a link later cannot move it.
fn real_folder(caller: &Caller, chosen: &Path) -> Result<PathBuf> {
    let unusable = |reason: &dyn std::fmt::Display| {
        Error::new(format!("cannot use {}: {reason}", chosen.display()))
    };
    let folder = match &caller.broker {
        Some(broker) => broker.open_original(chosen),
        None => OpenFile::open(chosen),
    };
    let folder = folder.map_err(|error| unusable(&error))?;
    if !folder.metadata().is_dir() {
        return Err(unusable(&"it is not a folder"));
    }
    if folder.real_path().to_str().is_none() {
        return Err(unusable(&"its path is not UTF-8; rename the folder"));
    }
    Ok(folder.real_path().into())
}

fn has_access(host: &Host, caller: &Caller, choice: &Choice) -> bool {
    let needed = AccessMode::from_write_flag(choice.write);
    if let Some(broker) = &caller.broker {
        return broker.can_access(&choice.path, needed);
    }
    // The plugin has full access, or this system does not enforce its permissions.
    let plugin_table = host.plugin_table();
    let plugin = plugin_table.plugins.get(&caller.plugin);
    let Some(permissions) = plugin.and_then(|plugin| plugin.access.permissions()) else {
        return true;
    };
    permissions.paths().any(|(granted, mode)| {
        let granted = plugin_table.policy.sensitive_paths.expand(granted);
        mode.includes(needed) && choice.path.starts_with(granted)
    })
}
