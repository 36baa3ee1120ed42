//! Saves the build that an update replaces, and restores it on request.

use super::{
    Host,
    user_folder::{free_path, in_user_folder, refuse_in_safe_mode},
};
use crate::{
    catalog::Entry,
    ids::{Digest, PluginId},
    permissions::PermissionOverrides,
    store::{
        JsonFile, PluginState,
        file_names::file_name,
        files::{Durability, delete, folder_of, rename, write_atomically},
    },
};
use serde::{Deserialize, Serialize};
use std::{
    fs::{self, File},
    io,
    path::{Path, PathBuf},
};
use tab_core::{Error, Result};

/// The contents of `previous/ID/build.json`, which is stored beside the saved build.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
struct PreviousBuild {
    /// The build's file in that folder.
    file: String,
    version: String,
    state: PluginState,
    #[serde(rename = "choices")]
    overrides: PermissionOverrides,
}

fn record(host: &Host, id: &PluginId) -> JsonFile<PreviousBuild> {
    JsonFile::new(host.options.paths.previous(id).join("build.json"), &host.notices)
}

fn copy(from: &Path, to: &Path) -> io::Result<()> {
    write_atomically(to, Durability::Kept, |file| io::copy(&mut File::open(from)?, file).map(drop))
}

pub fn is_possible(host: &Host, name: &str) -> bool {
    PluginId::new(name).is_ok_and(|id| record(host, &id).path().exists())
}

/// Saves an installed build with its state and permissions, replacing any saved earlier. The record
/// is written last, so a failure leaves the earlier build intact.
pub(super) fn save_previous(host: &Host, entry: &Entry) -> Result<()> {
    let Some(build) = entry.build() else { return Ok(()) };
    let record = record(host, &build.id);
    let extension = entry.library.path.extension().unwrap_or_default();
    let file = format!("{}.{}", &String::from(build.digest)[..16], extension.to_string_lossy());
    let folder = folder_of(record.path());
    let state = host.composition.states.stored(&build.id)?;
    copy(&entry.library.path, &folder.join(&file))?;
    let overrides =
        host.permissions_file.file().read_strictly()?.0.remove(&build.id).unwrap_or_default();
    let kept = PreviousBuild {
        file: file.clone(),
        version: build.manifest.version.clone(),
        state,
        overrides,
    };
    let older = record.update(|stored| std::mem::replace(stored, kept))?.file;
    if let Some(older) = Path::new(&older).file_name().filter(|older| **older != *file) {
        delete(&folder.join(older))?;
    }
    Ok(())
}

/// Swaps the installed build with the saved one, so a second rollback undoes the first.
pub fn roll_back(host: &Host, name: &str) -> Result<String> {
    refuse_in_safe_mode(&host.options)?;
    let missing = || {
        Error::new(format!(
            "no earlier build of {name} is kept; one is whenever `plugins install` updates it"
        ))
    };
    if !is_possible(host, name) {
        return Err(missing());
    }
    let id = PluginId::new(name).map_err(|_| missing())?;
    let record = record(host, &id);
    let plugins = &host.options.paths.plugins;
    let kept = record.read_strictly()?;
    let source =
        folder_of(record.path()).join(Path::new(&kept.file).file_name().ok_or_else(missing)?);
    fs::create_dir_all(plugins)?;
    let staging = tempfile::Builder::new().prefix(".").tempdir_in(plugins)?;
    let staged = staging.path().join("build");
    copy(&source, &staged)
        .map_err(|error| Error::new(format!("cannot read {}: {error}", source.display())))?;
    let digest = Digest::of(File::open(&staged)?)?;

    let current = in_user_folder(&host.plugin_table(), host.paths(), name);
    let place: PathBuf = current
        .first()
        .map_or_else(|| plugins.join(file_name(name)), |entry| entry.library.path.clone());
    let path = free_path(
        &host.plugin_table(),
        &id,
        place.with_extension(source.extension().unwrap_or_default()),
    );
    if let Some(entry) = current.first() {
        save_previous(host, entry)?;
    }
    host.composition.states.restore(&id, digest, kept.state)?;
    let overrides = PermissionOverrides {
        file: path.to_string_lossy().into(),
        installed: Some(digest),
        ..kept.overrides
    };
    let restored_id = id.clone();
    host.permissions_file.update_now(move |store| {
        store.0.insert(restored_id.clone(), overrides.clone());
    })?;
    rename(&staged, &path)?;
    for other in current.iter().filter(|entry| entry.library.path != path) {
        delete(&other.library.path)?;
    }
    host.rescan_and_probe();
    Ok(format!("Rolled {id} back to {}, with its state and permissions.", kept.version))
}
