//! Adds plugins to the user's folder, and takes them out again.

use super::{Host, InstallCandidate, rollback};
use crate::{
    catalog::{Build, Entry, FileStamp, Library, Origin},
    ids::PluginId,
    loader::package::PACKAGE_EXTENSION,
    snapshot::{Impact, Snapshot},
    store::{
        file_names::file_name,
        files::{Durability, delete, unused_sibling, write_atomically},
    },
};
use std::{
    env::consts::DLL_EXTENSION,
    fs::File,
    io,
    path::{Path, PathBuf},
    sync::Arc,
};
use tab_core::{Error, Result};
use tab_protocol::manifest::Manifest;

pub struct Installed {
    pub build: Arc<Build>,
    pub path: PathBuf,
    /// The version that it took the place of.
    replaced: Option<String>,
    /// What keeps it from working.
    pub caveats: Vec<String>,
}

impl Installed {
    pub fn lines(&self) -> Vec<String> {
        let (Manifest { id, version, .. }, path) = (&*self.build.manifest, self.path.display());
        let headline = match &self.replaced {
            Some(old) => format!("Updated {id} from {old} to {version}, in {path}"),
            None => format!("Installed {id} {version} as {path}"),
        };
        std::iter::once(headline).chain(self.caveats.iter().cloned()).collect()
    }
}

/// Call it after the user's yes. It puts a copy in place of any earlier file with its id, and
/// keeps that for a rollback.
pub fn install(host: &Host, offer: &InstallCandidate) -> Result<Installed> {
    refuse_in_safe_mode(host)?;
    let (library, build) = (&offer.library, offer.accept()?);
    host.settle();
    let (id, earlier) = (&build.id, in_user_folder(host, &build.id));
    let extension = if build.info.is_package { PACKAGE_EXTENSION } else { DLL_EXTENSION };
    let place = earlier.first().map_or_else(
        || host.options.paths.plugins.join(file_name(id)),
        |old| old.library.path.clone(),
    );
    let path = free_path(host, id, place.with_extension(extension));
    if let Some(old) =
        earlier.first().filter(|old| old.build().is_some_and(|old| old.digest != build.digest))
    {
        rollback::keep(host, old)?;
    }
    host.permission_store().read_strictly()?;
    host.permission_store().update(|permission_store| {
        let choices = permission_store.0.entry(id.clone()).or_default();
        (choices.file, choices.installed) = (path.to_string_lossy().into(), Some(build.digest));
    })?;
    copy_unchanged(library, &path).map_err(|error| {
        Error::new(format!("cannot copy {} to {}: {error}", library.path.display(), path.display()))
    })?;
    for twin in earlier.iter().filter(|twin| twin.library.path != path) {
        delete(&twin.library.path)?;
    }
    host.settle();
    let replaced = earlier.first().and_then(Entry::build).map(|old| old.manifest.version.clone());
    let snapshot = Snapshot::take(&host.composition);
    let own_parts = snapshot.parts.iter().filter(|part| part.plugin == **id);
    let rejections = own_parts.filter_map(|part| part.rejection.as_ref());
    let mut caveats: Vec<_> = rejections.map(|rejection| format!("{rejection}.")).collect();
    let own_file = snapshot.plugins.iter().filter(|plugin| Path::new(&plugin.path) == path);
    caveats
        .extend(own_file.filter_map(|plugin| plugin.error.as_deref()).map(crate::text::sentence));
    if is_disabled(host, id) {
        caveats.push(format!("{id} is disabled, so enable it to use it."));
    }
    Ok(Installed { build, path, replaced, caveats })
}

/// Deletes a plugin's file from the user's folder. Its data stays unless `purge` is set.
///
/// Returns what happened, in sentences.
pub fn remove(host: &Host, name: &str, purge: bool) -> Result<Vec<String>> {
    refuse_in_safe_mode(host)?;
    let files = in_user_folder(host, name);
    if files.is_empty() {
        return remove_leftovers(host, name, purge);
    }
    let delete_files = || files.iter().try_for_each(|entry| delete(&entry.library.path));
    // A broken file's name is no id, and names no data.
    let Some(plugin) = host.plugin(name) else {
        delete_files()?;
        host.settle();
        return Ok(vec![format!(
            "Removed {name}. Any data is kept; `plugins remove ID --purge` deletes it."
        )]);
    };
    let (id, impact) = (plugin.id(), Impact::of(&host.composition.container, name));
    let was_disabled = is_disabled(host, id);
    if purge {
        // Disabled, neither it nor a copy that it shadows has the data open while that goes.
        host.set_enabled(id, false)?;
        if let Some(helper) = plugin.helper() {
            helper.stop_and_wait();
        }
    }
    let deleted = delete_files().and_then(|()| if purge { delete_data(host, id) } else { Ok(()) });
    host.settle();
    let successor =
        host.composition.plugin_table().entry(id).map(|other| other.library.path.clone());
    if is_disabled(host, id) && (!was_disabled || successor.is_err()) {
        host.set_enabled(id, true)?;
    }
    deleted?;
    delete(&host.options.paths.previous(id))?;
    if host.options.paths.permissions().exists() {
        // What the user took away stays away if it is installed again, unless all is purged.
        host.permission_store().read_strictly()?;
        host.permission_store().update(|permission_store| {
            permission_store.0.retain(|other, choices| other != id || !purge && choices.confined)
        })?;
    }
    let headline = format!("Removed {id}. Its data is {}.", if purge { "deleted" } else { "kept" });
    let rest = match successor {
        Ok(other) => vec![format!("The copy in {} is used now.", other.display())],
        Err(_) => impact.lines(),
    };
    Ok([vec![headline], rest].concat())
}

fn remove_leftovers(host: &Host, name: &str, purge: bool) -> Result<Vec<String>> {
    let unknown = match host.composition.plugin_table().entry(name) {
        Ok(Entry { library, .. }) => {
            return Err(Error::new(format!(
                "{name} is not in your plugins folder ({}: {}); use `tabshell plugins disable {name}`",
                library.origin.label(),
                library.path.display()
            )));
        }
        Err(unknown) => unknown,
    };
    let paths = &host.options.paths;
    let has_data = |id: &PluginId| {
        [
            paths.plugin_data(id),
            paths.plugin_settings(id),
            paths.plugin_state(id),
            paths.plugin_memory(id),
        ]
        .iter()
        .any(|path| path.exists())
    };
    let id = PluginId::new(name).ok().filter(|id| purge && has_data(id)).ok_or(unknown)?;
    delete_data(host, &id)?;
    Ok(vec![format!("Deleted the data of {id}, which was removed earlier.")])
}

fn delete_data(host: &Host, id: &PluginId) -> io::Result<()> {
    host.composition.states.purge(id)?;
    // A write of its tabs' memory may be waiting, and would bring the folder back.
    host.writer.flush();
    delete(&host.options.paths.plugin_memory(id))?;
    delete(&host.options.paths.plugin_data(id))?;
    delete(&host.options.paths.plugin_settings(id))
}

fn is_disabled(host: &Host, id: &PluginId) -> bool {
    host.composition.plugin_table().settings.disabled.contains(&**id)
}

pub(super) fn refuse_in_safe_mode(host: &Host) -> Result<()> {
    if host.options.safe_mode {
        return Err(Error::new(
            "safe mode does not look into your plugins folder; leave out --safe-mode",
        ));
    }
    Ok(())
}

pub(super) fn in_user_folder(host: &Host, name: &str) -> Vec<Entry> {
    let (plugin_table, folder) =
        (host.composition.plugin_table(), Some(host.options.paths.plugins.as_path()));
    // An old build may be running while its file is broken.
    let serving = plugin_table.plugins.get(name).map(|plugin| &plugin.library.id);
    let record = plugin_table
        .policy
        .permission_store
        .as_ref()
        .and_then(|permission_store| permission_store.0.get(name));
    let is_recorded = |path: &Path| record.is_some_and(|choices| Path::new(&choices.file) == path);
    let is_wanted = |entry: &&Entry| {
        let Library { id, path, origin, .. } = &entry.library;
        (entry.label() == name
            || Some(id) == serving
            || entry.build().is_none() && is_recorded(path))
            && (*origin == Origin::User || path.parent() == folder)
    };
    plugin_table.entries.iter().filter(is_wanted).cloned().collect()
}

/// `path`, unless another plugin is there.
pub(super) fn free_path(host: &Host, id: &PluginId, path: PathBuf) -> PathBuf {
    let taken = |entry: &Entry| {
        entry.library.path.as_os_str().eq_ignore_ascii_case(&path)
            && entry.build().is_some_and(|other| other.id != *id)
    };
    if host.composition.plugin_table().entries.iter().any(taken) {
        unused_sibling(&path, "copy")
    } else {
        path
    }
}

fn copy_unchanged(library: &Library, to: &Path) -> io::Result<()> {
    write_atomically(to, Durability::Kept, |copy| {
        let mut source = File::open(&library.path)?;
        io::copy(&mut source, copy)?;
        if FileStamp::of(&source.metadata()?) != library.stamp {
            return Err(io::Error::other("it changed while it was being checked; try again"));
        }
        Ok(())
    })
}
