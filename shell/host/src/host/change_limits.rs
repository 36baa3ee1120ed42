//! Changes a plugin's resource limits. A sandboxed plugin then restarts, and keeps its state.

use super::Host;
use crate::permissions::{LimitChange, LimitStore};
use tab_core::Result;
use tab_sandbox::Limits;

/// Saves the changes, and returns the limits that the plugin has whenever it is sandboxed.
pub fn change_limits(host: &Host, name: &str, changes: &[LimitChange]) -> Result<Limits> {
    let plugin = host.loaded_plugin(name)?;
    if !changes.is_empty() {
        host.json_file::<LimitStore>(host.paths().limits()).update(|store| {
            for change in changes {
                store.apply(plugin.id(), *change);
            }
        })?;
        host.rescan();
    }
    Ok(host.plugin_table().policy.limits.of(Some(plugin.id())))
}
