//! Changes what a plugin may do. It then restarts with its state.

use super::Host;
use crate::{
    permissions::{Access, PermissionChange},
    store::files::resolve,
};
use std::path::Path;
use tab_core::{Error, Result};

/// Returns its access afterwards.
pub fn change_access(host: &Host, name: &str, change: PermissionChange) -> Result<Access> {
    let plugin_table = host.composition.plugin_table();
    let Some(plugin) = plugin_table.plugins.get(name) else {
        return Err(Error::new(format!(
            "{} does not load",
            plugin_table.entry(name)?.library.path.display()
        )));
    };
    let (policy, id) = (&plugin_table.policy, plugin.id());
    match (&change, plugin.access.permissions()) {
        (PermissionChange::Confine | PermissionChange::Reset, _) => {}
        (_, None) => {
            return Err(Error::new(format!(
                "{id} has full access; confine it first, with `tabshell plugins confine {id}`"
            )));
        }
        (PermissionChange::Give { path, write }, _) => {
            let real = resolve(&policy.places.expand(path)).0;
            if !real.exists() {
                return Err(Error::new(format!("there is no {path}; check the path")));
            }
            if policy.is_way_out(path, *write) || policy.places.is_way_out(&real, *write) {
                return Err(Error::new(format!(
                    "a plugin could get out from {path}; give it a narrower folder"
                )));
            }
        }
        (PermissionChange::Take { path }, Some(now)) => {
            let taken = policy.places.expand(path);
            if !now.paths().any(|(granted, _)| policy.places.expand(granted) == taken) {
                return Err(Error::new(format!(
                    "{id} does not have {path}; `tabshell plugins permissions {id}` lists what it has"
                )));
            }
        }
        (PermissionChange::Network(_), _) => {}
    }
    let file = plugin.library.file().map(Path::to_string_lossy).unwrap_or_default();
    host.permission_store().read_strictly()?;
    host.permission_store().update(|permission_store| {
        // The record may be under an id that the file had before.
        let earlier = permission_store
            .0
            .extract_if(.., |other, choices| {
                other != id && !file.is_empty() && choices.file == file
            })
            .last();
        let choices = permission_store
            .0
            .entry(id.clone())
            .or_insert_with(|| earlier.map(|(_, choices)| choices).unwrap_or_default());
        choices.file = file.into();
        choices.apply(change);
    })?;
    host.rescan();
    Ok(host.plugin(name).map_or_else(|| plugin.access.clone(), |plugin| plugin.access.clone()))
}
