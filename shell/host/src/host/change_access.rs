//! Changes a plugin's permissions. The plugin then restarts, and keeps its state.

use super::{Consent, Host};
use crate::{
    composition::Plugin,
    permissions::{Access, AccessMode, Approval, Approvals, PermissionChange, PermissionOverrides},
    store::files::resolve,
};
use std::path::Path;
use tab_core::{Error, Result};

/// What to ask the user before [`PermissionChange::Reset`], if that would widen the plugin's access.
pub fn consent_to_reset(host: &Host, name: &str) -> Result<Option<Consent>> {
    let plugin = host.loaded_plugin(name)?;
    let access = declared_access(host, &plugin);
    if !access.is_wider_than(&plugin.access) {
        return Ok(None);
    }
    Ok(Some(Consent::new(host, &plugin.build, access, Some((&plugin.build, &plugin.access)))))
}

fn declared_access(host: &Host, plugin: &Plugin) -> Access {
    let declared = plugin.build.info.declared.as_ref();
    let policy = &host.plugin_table().policy;
    policy.access_if_approved(declared, Some(plugin.id()), &PermissionOverrides::default())
}

/// Validates and saves the change, and returns the plugin's access afterwards. If a window has to
/// retry the write, the access is unchanged until the retry succeeds.
pub fn change_access(host: &Host, name: &str, change: PermissionChange) -> Result<Access> {
    let plugin_table = host.composition.plugin_table();
    let plugin = host.loaded_plugin(name)?;
    let policy = &plugin_table.policy;
    let id = plugin.id();
    if !policy.app_policy.allows_change(&change) {
        let app = &host.app().title;
        return Err(Error::new(format!("{app} does not let any plugin have that permission")));
    }
    match (&change, plugin.access.permissions()) {
        (PermissionChange::Confine | PermissionChange::Reset, _) => {}
        (_, None) => {
            return Err(Error::new(format!(
                "{id} has full access; confine it first, with `{app} plugins confine {id}`",
                app = host.app().name
            )));
        }
        (PermissionChange::Grant { path, write }, _) => {
            let real = resolve(&policy.sensitive_paths.expand(path)).0;
            if !real.exists() {
                return Err(Error::new(format!("there is no {path}; check the path")));
            }
            let mode = AccessMode::from_write_flag(*write);
            if policy.allows_escape(path, mode) || policy.sensitive_paths.allows_escape(&real, mode)
            {
                return Err(Error::new(format!(
                    "a plugin could get out from {path}; give it a narrower folder"
                )));
            }
        }
        (PermissionChange::Revoke { path }, Some(now)) => {
            let taken = policy.sensitive_paths.expand(path);
            if !now.paths().any(|(granted, _)| policy.sensitive_paths.expand(granted) == taken) {
                return Err(Error::new(format!(
                    "{id} does not have {path}; `{app} plugins permissions {id}` lists what it has",
                    app = host.app().name
                )));
            }
        }
        (PermissionChange::Network(_), _) => {}
    }
    if change == PermissionChange::Reset {
        let approval = Approval::of(&declared_access(host, &plugin));
        host.json_file::<Approvals>(host.paths().approvals())
            .update(|approvals| _ = approvals.set(id, plugin.build.digest, approval))?;
    }
    let file = plugin.library.file().map(Path::to_string_lossy).unwrap_or_default().into_owned();
    let id = id.clone();
    host.permissions_file.update_or_retry(move |store| {
        // The record may be under an id that the file had before.
        let earlier = store
            .0
            .extract_if(.., |other, overrides| {
                *other != id && !file.is_empty() && overrides.file == file
            })
            .last();
        let overrides = store.0.entry(id.clone()).or_default();
        if let Some((_, earlier)) = earlier
            && (earlier.sandboxed || !overrides.sandboxed)
        {
            *overrides = earlier;
        }
        overrides.file.clone_from(&file);
        overrides.apply(change.clone());
    })?;
    host.rescan();
    Ok(host.plugin(name).map_or_else(|| plugin.access.clone(), |plugin| plugin.access.clone()))
}
