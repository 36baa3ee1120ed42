//! Saves the user's sources and plugins to a file, and restores them on another machine.

use super::{Request, updates};
use crate::{
    catalog::Origin,
    host::Host,
    ids::PluginId,
    indexes::Progress,
    permissions::{PermissionChange, Permissions},
    store::files::{Durability, write_atomically},
};
use serde::{Deserialize, Serialize};
use std::{fs, io::Write as _, path::Path};
use tab_core::{Error, Result};
use tab_index::{Link, Sha256, Version};

const FORMAT: u64 = 1;

/// The contents of a saved file. It grants no permissions, so restoring it asks for consent again.
#[derive(Serialize, Deserialize)]
pub struct PluginSet {
    format: u64,
    sources: Vec<Link>,
    plugins: Vec<SavedPlugin>,
}

#[derive(Serialize, Deserialize)]
struct SavedPlugin {
    id: String,
    version: Version,
    /// The id of its index.
    index: Sha256,
    #[serde(default)]
    pinned: bool,
    #[serde(default)]
    disabled: bool,
    #[serde(default)]
    confined: bool,
    /// The permissions that the user has removed.
    #[serde(default)]
    revoked: Permissions,
}

impl PluginSet {
    /// Also returns a sentence for each of the user's plugins that is left out.
    pub fn capture(host: &Host) -> Result<(Self, Vec<String>)> {
        let view = host.indexes.view()?;
        let table = host.plugin_table();
        let mut plugins = Vec::new();
        let mut left_out = Vec::new();
        for entry in table.entries.iter().filter(|entry| entry.library.origin == Origin::User) {
            let id = entry.label();
            if let Some(installed) = view.installed(&table, &id)
                && let Some(release) = installed.release()
            {
                let overrides =
                    table.policy.overrides(Some(&installed.build.id), entry.library.file());
                plugins.push(SavedPlugin {
                    confined: overrides.sandboxed,
                    revoked: overrides.revoked,
                    version: release.version.clone(),
                    index: installed.binding.index,
                    pinned: installed.is_pinned(),
                    disabled: table.settings.disabled.contains(&id),
                    id,
                });
            } else {
                let path = entry.library.path.display();
                left_out
                    .push(format!("{id} is left out, as it is in none of your indexes: {path}"));
            }
        }
        let added = view.sources.iter().filter(|source| !source.is_built_in);
        let sources = added.map(|source| source.link.clone()).collect();
        Ok((Self { format: FORMAT, sources, plugins }, left_out))
    }

    pub fn plugin_count(&self) -> usize {
        self.plugins.len()
    }

    pub fn write(&self, path: &Path) -> Result<()> {
        let json = serde_json::to_string_pretty(self)? + "\n";
        let write = |file: &mut fs::File| file.write_all(json.as_bytes());
        write_atomically(&std::path::absolute(path)?, Durability::Kept, write)
            .map_err(|error| Error::new(format!("cannot write {}: {error}", path.display())))
    }

    pub fn read(path: &Path) -> Result<Self> {
        let shown = path.display();
        let bytes =
            fs::read(path).map_err(|error| Error::new(format!("cannot read {shown}: {error}")))?;
        let malformed = |error| Error::new(format!("{shown} is not from `plugins save`: {error}"));
        let json: serde_json::Value = serde_json::from_slice(&bytes).map_err(malformed)?;
        if json["format"].as_u64().is_some_and(|format| format > FORMAT) {
            return Err(Error::new(format!("{shown} has a newer format; update the app")));
        }
        serde_json::from_value(json).map_err(malformed)
    }

    /// The sources that restoring would add.
    pub fn new_sources(&self, host: &Host) -> Result<Vec<&Link>> {
        let view = host.indexes.view()?;
        let is_new = |link: &&Link| view.sources.iter().all(|source| source.link != **link);
        Ok(self.sources.iter().filter(is_new).collect())
    }

    /// Adds and fetches the sources. Returns what to install, and a sentence for each plugin that
    /// cannot be had in its saved version.
    pub fn fetch_sources(
        &self,
        host: &Host,
        progress: &Progress,
    ) -> Result<(Vec<Request>, Vec<String>)> {
        for link in self.new_sources(host)? {
            let failed = |error| Error::new(format!("{}: {error}", link.location));
            host.indexes.add(link, progress).map_err(failed)?;
        }
        let is_needed = |id| self.plugins.iter().any(|plugin| Some(plugin.index) == id);
        let failures = updates::refresh(host, progress)?.failures;
        if let Some(failure) = failures.iter().find(|it| is_needed(it.source.id())) {
            return Err(Error::new(failure.to_string()));
        }
        let view = host.indexes.view()?;
        let mut requests = Vec::new();
        let mut notes = Vec::new();
        for SavedPlugin { id, version, index, confined, .. } in &self.plugins {
            if *confined && !tab_sandbox::IS_SUPPORTED {
                notes.push(format!("Skipping {id}: it was confined, which this system cannot do."));
                continue;
            }
            let Some(listing) = view.catalog.with_id(id).find(|it| it.index.id == *index) else {
                notes.push(format!("Skipping {id}: its index does not have it."));
                continue;
            };
            let saved = listing.plugin.release(version).filter(|it| it.build_here().is_ok());
            let release = saved.unwrap_or(listing.plugin.shown());
            if let Err(reason) = view.check_installable(&host.plugin_table(), listing, release) {
                notes.push(format!("Skipping {id}: {reason}."));
                continue;
            }
            if saved.is_none() {
                notes.push(format!("{id} {version} is not available; using {}.", release.version));
            }
            requests.push(Request { confine: *confined, ..Request::of(listing, release) });
        }
        Ok((requests, notes))
    }

    /// Pins, disables and confines the installed plugins as they were when the set was saved.
    pub fn apply_choices(&self, host: &Host) -> Result<()> {
        let view = host.indexes.view()?;
        for plugin in &self.plugins {
            if let Some(installed) = view.installed(&host.plugin_table(), &plugin.id) {
                if plugin.confined && tab_sandbox::IS_SUPPORTED {
                    confine(host, installed.build.id.clone(), plugin.revoked.clone())?;
                }
                updates::set_pinned(host, &plugin.id, plugin.pinned)?;
                if plugin.disabled {
                    host.set_enabled(&plugin.id, false)?;
                }
            }
        }
        Ok(())
    }
}

fn confine(host: &Host, id: PluginId, revoked: Permissions) -> Result<()> {
    host.permissions_file.update_now(move |store| {
        let overrides = store.0.entry(id.clone()).or_default();
        overrides.apply(PermissionChange::Confine);
        if revoked.network {
            overrides.apply(PermissionChange::Network(false));
        }
        for (path, _) in revoked.paths() {
            overrides.apply(PermissionChange::Revoke { path: path.into() });
        }
    })?;
    host.rescan();
    Ok(())
}
