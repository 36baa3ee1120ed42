//! Installs plugins into the user's plugin folder, and removes them from it.

use super::{
    Host, InstallCandidate,
    previous_build::PendingBackup,
    staged_build::StagedBuild,
    user_folder::{free_path, has_data, in_user_folder, refuse_in_safe_mode},
};
use crate::{
    catalog::{Build, Entry},
    composition::PluginTable,
    ids::PluginId,
    loader::package::PACKAGE_EXTENSION,
    permissions::{LimitStore, ManifestScope},
    snapshot::{Impact, Snapshot},
    store::{file_names::file_name, files::delete},
};
use std::{
    env::consts::DLL_EXTENSION,
    io,
    path::{Path, PathBuf},
    sync::Arc,
};
use tab_core::{Error, Result};
use tab_protocol::manifest::Manifest;

/// The result of an installation.
pub struct Installed {
    pub build: Arc<Build>,
    pub path: PathBuf,
    /// The version that was replaced.
    replaced: Option<String>,
    /// Sentences that say why the plugin does not fully work yet.
    pub caveats: Vec<String>,
}

impl Installed {
    pub fn lines(&self) -> Vec<String> {
        let Manifest { id, version, .. } = &*self.build.manifest;
        let path = self.path.display();
        let headline = match &self.replaced {
            Some(old) => format!("Updated {id} from {old} to {version}, in {path}"),
            None => format!("Installed {id} {version} as {path}"),
        };
        std::iter::once(headline).chain(self.caveats.iter().cloned()).collect()
    }
}

/// Copies the candidate into the user's folder. An earlier build with the same id is replaced, and
/// saved for a rollback. Call this only after the user has consented, and the candidate has been
/// [identified](InstallCandidate::identify).
pub fn install(host: &Host, candidate: &InstallCandidate) -> Result<Installed> {
    refuse_in_safe_mode(&host.options)?;
    let source = candidate.library.path.display();
    let Some(build) = candidate.build.clone() else {
        return Err(Error::new(format!("{source} has not said which plugin it is")));
    };
    host.rescan_and_probe();
    let id = &build.id;
    let overrides = candidate.overrides(host);
    let access =
        host.plugin_table().policy.access_if_approved(candidate.declared(), Some(id), &overrides);
    // The question may have been on screen for a long time.
    if candidate.current.is_none() && host.plugin(id).is_some()
        || access.is_wider_than(&candidate.access)
    {
        return Err(Error::new(format!("{id} changed while {source} was checked; try again")));
    }
    let earlier = in_user_folder(&host.plugin_table(), host.paths(), id);
    let extension = if build.info.is_package { PACKAGE_EXTENSION } else { DLL_EXTENSION };
    let place = earlier.first().map_or_else(
        || host.options.paths.plugins.join(file_name(id)),
        |old| old.library.path.clone(),
    );
    let path = free_path(&host.plugin_table(), id, place.with_extension(extension));
    let mut staged = StagedBuild::of(candidate, &path)?;
    if access.permissions().is_some() {
        staged = staged.with_scope(ManifestScope::of(&build.manifest));
    }
    let backup = match earlier.first() {
        Some(old) if old.build().is_some_and(|old| old.digest != build.digest) => {
            PendingBackup::of(host, old)?
        }
        _ => None,
    };
    staged.commit(host, id, overrides, &access)?;
    let backup_error = backup.and_then(|backup| backup.commit().err());
    for duplicate in earlier.iter().filter(|duplicate| duplicate.library.path != path) {
        delete(&duplicate.library.path)?;
    }
    host.rescan_and_probe();
    let replaced = earlier.first().and_then(Entry::build).map(|old| old.manifest.version.clone());
    let mut caveats = caveats(host, id, &path);
    caveats.extend(backup_error.map(|error| format!("The old build was not kept: {error}.")));
    Ok(Installed { build, path, replaced, caveats })
}

/// Describes whatever keeps the plugin that was installed at `path` from working.
fn caveats(host: &Host, id: &PluginId, path: &Path) -> Vec<String> {
    let snapshot = Snapshot::capture(&host.composition);
    let own_parts = snapshot.parts.iter().filter(|part| part.plugin == **id);
    let rejections = own_parts.filter_map(|part| part.rejection.as_ref());
    let mut caveats: Vec<_> = rejections.map(|rejection| format!("{rejection}.")).collect();
    let own_file = snapshot.plugins.iter().filter(|plugin| Path::new(&plugin.path) == path);
    caveats
        .extend(own_file.filter_map(|plugin| plugin.error.as_deref()).map(crate::text::sentence));
    if is_disabled(&host.plugin_table(), id) {
        caveats.push(format!("{id} is disabled, so enable it to use it."));
    }
    caveats
}

/// What happens to a plugin's data when the plugin is removed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PluginData {
    Keep,
    Purge,
}

/// Deletes a plugin's file from the user's folder, and returns sentences that say what happened.
pub fn remove(host: &Host, name: &str, data: PluginData) -> Result<Vec<String>> {
    refuse_in_safe_mode(&host.options)?;
    let files = in_user_folder(&host.plugin_table(), host.paths(), name);
    if files.is_empty() {
        return remove_leftovers(host, name, data);
    }
    let purge = data == PluginData::Purge;
    let delete_files = || files.iter().try_for_each(|entry| delete(&entry.library.path));
    // A broken file is listed by its file name, so its plugin id and data are unknown.
    let Some(plugin) = host.plugin(name) else {
        delete_files()?;
        host.rescan_and_probe();
        return Ok(vec![format!(
            "Removed {name}. Any data is kept; `plugins remove ID --purge` deletes it."
        )]);
    };
    let id = plugin.id();
    let impact = Impact::of(&host.composition.container, name);
    let was_disabled = is_disabled(&host.plugin_table(), id);
    if purge {
        // Disable the id first, so that neither this plugin nor a copy that it shadows has the data
        // open while it is deleted.
        let disabled = id.to_string();
        host.settings_file.update_now(move |settings| {
            settings.disabled.insert(disabled.clone());
        })?;
        host.rescan();
        if let Some(helper) = plugin.helper() {
            helper.stop_and_wait();
        }
    }
    let deleted = delete_files().and_then(|()| if purge { delete_data(host, id) } else { Ok(()) });
    host.rescan_and_probe();
    let successor =
        host.composition.plugin_table().entry(id).map(|other| other.library.path.clone());
    if is_disabled(&host.plugin_table(), id) && (!was_disabled || successor.is_err()) {
        host.set_enabled(id, true)?;
    }
    deleted?;
    delete(&host.options.paths.previous(id))?;
    if host.options.paths.permissions().exists() {
        // Keep the user's restrictions for a later reinstall, unless everything is purged. They also
        // apply to a copy that takes over the id.
        let keeps_restrictions = !purge || successor.is_ok();
        let id = id.clone();
        host.permissions_file.update_now(move |store| {
            store.0.retain(|other, overrides| {
                *other != id || keeps_restrictions && overrides.sandboxed
            });
        })?;
    }
    let headline = format!("Removed {id}. Its data is {}.", if purge { "deleted" } else { "kept" });
    let rest = match successor {
        Ok(other) => vec![format!("The copy in {} is used now.", other.display())],
        Err(_) => impact.lines(),
    };
    Ok([vec![headline], rest].concat())
}

/// Handles the removal of a plugin that has no file in the user's folder, but may still have data.
fn remove_leftovers(host: &Host, name: &str, data: PluginData) -> Result<Vec<String>> {
    let unknown = match host.composition.plugin_table().entry(name) {
        Ok(Entry { library, .. }) => {
            return Err(Error::new(format!(
                "{name} is not in your plugins folder ({}: {}); use `{app} plugins disable {name}`",
                library.origin.label(),
                library.path.display(),
                app = host.app().name
            )));
        }
        Err(unknown) => unknown,
    };
    let paths = &host.options.paths;
    let id = PluginId::new(name)
        .ok()
        .filter(|id| data == PluginData::Purge && has_data(paths, id))
        .ok_or(unknown)?;
    delete_data(host, &id)?;
    Ok(vec![format!("Deleted the data of {id}, which was removed earlier.")])
}

fn delete_data(host: &Host, id: &PluginId) -> io::Result<()> {
    host.composition.states.purge(id)?;
    // A pending write of its tabs' egui memory would recreate the folder, so flush first.
    host.writer.flush();
    delete(&host.options.paths.plugin_memory(id))?;
    delete(&host.options.paths.plugin_data(id))?;
    delete(&host.options.paths.plugin_settings(id))?;
    let limits_file = host.json_file::<LimitStore>(host.paths().limits());
    if limits_file.path().exists() {
        limits_file.update(|limits| limits.remove(id)).map_err(io::Error::other)?;
    }
    Ok(())
}

fn is_disabled(plugin_table: &PluginTable, id: &PluginId) -> bool {
    plugin_table.settings.disabled.contains(&**id)
}
