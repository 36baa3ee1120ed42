//! Keeps the build that an update replaces, and brings it back.

use super::{Host, install::in_user_folder};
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

/// `previous/ID/build.json`, beside the build itself.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
struct Kept {
    /// The build's file in that folder.
    file: String,
    version: String,
    state: PluginState,
    choices: PermissionOverrides,
}

fn record(host: &Host, id: &PluginId) -> JsonFile<Kept> {
    JsonFile::new(host.options.paths.previous(id).join("build.json"), &host.notices)
}

fn copy(from: &Path, to: &Path) -> io::Result<()> {
    write_atomically(to, Durability::Kept, |file| io::copy(&mut File::open(from)?, file).map(drop))
}

pub fn is_possible(host: &Host, name: &str) -> bool {
    PluginId::new(name).is_ok_and(|id| record(host, &id).path().exists())
}

/// Keeps an installed build with its state and permissions, in place of the one kept before.
/// The record changes last, so a failure leaves the earlier one whole.
pub(super) fn keep(host: &Host, entry: &Entry) -> Result<()> {
    let Some(build) = entry.build() else { return Ok(()) };
    let (record, extension) =
        (record(host, &build.id), entry.library.path.extension().unwrap_or_default());
    let file = format!("{}.{}", &String::from(build.digest)[..16], extension.to_string_lossy());
    let (folder, state) = (folder_of(record.path()), host.composition.states.stored(&build.id)?);
    copy(&entry.library.path, &folder.join(&file))?;
    let choices = host.permission_store().read_strictly()?.0.remove(&build.id).unwrap_or_default();
    let kept = Kept { file: file.clone(), version: build.manifest.version.clone(), state, choices };
    let older = record.update(|stored| std::mem::replace(stored, kept))?.file;
    if let Some(older) = Path::new(&older).file_name().filter(|older| **older != *file) {
        delete(&folder.join(older))?;
    }
    Ok(())
}

/// The two builds change places, so a second rollback undoes the first.
pub fn roll_back(host: &Host, name: &str) -> Result<String> {
    super::install::refuse_in_safe_mode(host)?;
    let missing = || {
        Error::new(format!(
            "no earlier build of {name} is kept; one is whenever `plugins install` updates it"
        ))
    };
    let id = PluginId::new(name).ok().filter(|_| is_possible(host, name)).ok_or_else(missing)?;
    let (record, plugins) = (record(host, &id), &host.options.paths.plugins);
    let kept = record.read_strictly()?;
    let source =
        folder_of(record.path()).join(Path::new(&kept.file).file_name().ok_or_else(missing)?);
    fs::create_dir_all(plugins)?;
    let staging = tempfile::Builder::new().prefix(".").tempdir_in(plugins)?;
    let staged = staging.path().join("build");
    copy(&source, &staged)
        .map_err(|error| Error::new(format!("cannot read {}: {error}", source.display())))?;
    let digest = Digest::of(File::open(&staged)?)?;

    let current = in_user_folder(host, name);
    let place: PathBuf = current
        .first()
        .map_or_else(|| plugins.join(file_name(name)), |entry| entry.library.path.clone());
    let path = super::install::free_path(
        host,
        &id,
        place.with_extension(source.extension().unwrap_or_default()),
    );
    if let Some(entry) = current.first() {
        keep(host, entry)?;
    }
    host.composition.states.restore(&id, digest, kept.state)?;
    let choices = PermissionOverrides {
        file: path.to_string_lossy().into(),
        installed: Some(digest),
        ..kept.choices
    };
    host.permission_store()
        .update(|permission_store| permission_store.0.insert(id.clone(), choices))?;
    rename(&staged, &path)?;
    for other in current.iter().filter(|entry| entry.library.path != path) {
        delete(&other.library.path)?;
    }
    host.settle();
    Ok(format!("Rolled {id} back to {}, with its state and permissions.", kept.version))
}
