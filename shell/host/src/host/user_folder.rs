//! Lookups in the user's plugin folder, which installation and rollback share.

use super::Options;
use crate::{
    catalog::{Entry, Library, Origin},
    composition::PluginTable,
    ids::PluginId,
    store::{Paths, files::unused_sibling},
};
use std::path::{Path, PathBuf};
use tab_core::{Error, Result};

pub(super) fn refuse_in_safe_mode(options: &Options) -> Result<()> {
    if options.safe_mode {
        return Err(Error::new(
            "safe mode does not look into your plugins folder; leave out --safe-mode",
        ));
    }
    Ok(())
}

/// The libraries in the user's folder that belong to the plugin `name`.
pub(super) fn in_user_folder(plugin_table: &PluginTable, paths: &Paths, name: &str) -> Vec<Entry> {
    let folder = Some(paths.plugins.as_path());
    // An old build may be running while its file is broken.
    let selected = plugin_table.plugins.get(name).map(|plugin| &plugin.library.id);
    let record = plugin_table
        .policy
        .permission_store
        .as_ref()
        .and_then(|permission_store| permission_store.0.get(name));
    let is_recorded =
        |path: &Path| record.is_some_and(|overrides| Path::new(&overrides.file) == path);
    let is_wanted = |entry: &&Entry| {
        let Library { id, path, origin, .. } = &entry.library;
        (entry.label() == name
            || Some(id) == selected
            || entry.build().is_none() && is_recorded(path))
            && (*origin == Origin::User || path.parent() == folder)
    };
    plugin_table.entries.iter().filter(is_wanted).cloned().collect()
}

/// Returns `path`, or an unused name beside it if a different plugin is already there.
pub(super) fn free_path(plugin_table: &PluginTable, id: &PluginId, path: PathBuf) -> PathBuf {
    let taken = |entry: &Entry| {
        entry.library.path.as_os_str().eq_ignore_ascii_case(&path)
            && entry.build().is_some_and(|other| other.id != *id)
    };
    if plugin_table.entries.iter().any(taken) { unused_sibling(&path, "copy") } else { path }
}

/// Whether anything is stored for the plugin, which may have been removed.
pub(super) fn has_data(paths: &Paths, id: &PluginId) -> bool {
    let stored = [
        paths.plugin_data(id),
        paths.plugin_settings(id),
        paths.plugin_state(id),
        paths.plugin_memory(id),
    ];
    stored.iter().any(|path| path.exists())
}
