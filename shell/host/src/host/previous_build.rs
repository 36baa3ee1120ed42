//! Keeps the build that an update replaces, in the plugin's folder under `previous`.

use super::Host;
use crate::{
    catalog::Entry,
    ids::PluginId,
    permissions::PermissionOverrides,
    store::{
        JsonFile, PluginState,
        files::{Durability, delete, folder_of, write_atomically},
    },
};
use serde::{Deserialize, Serialize};
use std::{
    fs::File,
    io,
    path::{Path, PathBuf},
};
use tab_core::Result;

/// The contents of `previous/ID/build.json`, which is stored beside the saved build.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct PreviousBuild {
    /// The build's file in that folder.
    pub file: String,
    pub version: String,
    pub state: PluginState,
    #[serde(rename = "choices")]
    pub overrides: PermissionOverrides,
}

pub(super) fn record(host: &Host, id: &PluginId) -> JsonFile<PreviousBuild> {
    host.json_file(host.paths().previous(id).join("build.json"))
}

/// A copy of an installed build that becomes the rollback point once its replacement is in place.
/// If this is dropped first, the copy is deleted and the earlier rollback point stays.
pub(super) struct PendingBackup {
    record: JsonFile<PreviousBuild>,
    pub contents: PreviousBuild,
    /// The file to delete when this is dropped.
    unwanted: Option<PathBuf>,
}

impl PendingBackup {
    /// Copies an installed build with its state and permissions. `None` if the build does not load.
    pub fn of(host: &Host, entry: &Entry) -> Result<Option<Self>> {
        let Some(build) = entry.build() else { return Ok(None) };
        let record = record(host, &build.id);
        // A record from a newer version cannot be replaced, and that must stop the update.
        record.read()?;
        let extension = entry.library.path.extension().unwrap_or_default();
        let file = format!("{}.{}", &String::from(build.digest)[..16], extension.to_string_lossy());
        let path = folder_of(record.path()).join(&file);
        let mut permission_store = host.permissions_file.file().read_strictly()?;
        let contents = PreviousBuild {
            file,
            version: build.manifest.version.clone(),
            state: host.composition.states.stored(&build.id)?,
            overrides: permission_store.0.remove(&build.id).unwrap_or_default(),
        };
        // The earlier rollback point may be this same build.
        let unwanted = if path.exists() { None } else { Some(path.clone()) };
        write_atomically(&path, Durability::Kept, |copy| {
            io::copy(&mut File::open(&entry.library.path)?, copy).map(drop)
        })?;
        Ok(Some(Self { record, contents, unwanted }))
    }

    /// Makes this the rollback point, and deletes the earlier one.
    pub fn commit(mut self) -> Result<()> {
        let older =
            self.record.update(|stored| std::mem::replace(stored, self.contents.clone()))?;
        let older = Path::new(&older.file).file_name().filter(|name| **name != *self.contents.file);
        self.unwanted = older.map(|name| folder_of(self.record.path()).join(name));
        Ok(())
    }
}

impl Drop for PendingBackup {
    fn drop(&mut self) {
        if let Some(path) = &self.unwanted {
            // A file that stays is only wasted space, and goes when the plugin is removed.
            let _ = delete(path);
        }
    }
}
