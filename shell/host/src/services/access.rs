//! The `PluginAccess` service: tells a plugin what it may do, and what it has been denied.

use super::part::{ServiceCall, part};
use crate::{
    composition::{Composition, ShellPart},
    permissions::{Permissions, SensitivePaths},
};
use std::sync::{Arc, Weak};
use tab_core::{
    Error, Result,
    services::{AccessInfo, PermissionSet, PluginAccess},
};

/// Looks up the caller's access in the plugin table.
pub struct AccessService(pub Weak<Composition>);

impl AccessService {
    pub fn part(self) -> ShellPart {
        part::<_, dyn PluginAccess>("Access", Arc::new(self), |service_call| service_call)
    }
}

impl PluginAccess for ServiceCall<AccessService> {
    fn current(&self) -> Result<AccessInfo> {
        let composition =
            self.service.0.upgrade().ok_or_else(|| Error::new("the app is closing"))?;
        let plugin_table = composition.plugin_table();
        let mut info = AccessInfo::default();
        if let Some(plugin) = plugin_table.plugins.get(&self.caller.plugin)
            && let Some(granted) = plugin.access.permissions()
        {
            let declared = plugin.build.info.declared.clone().unwrap_or_default();
            let paths = &plugin_table.policy.sensitive_paths;
            info.confined = true;
            info.granted = expanded(granted, paths);
            info.removed = expanded(&declared.added_since(granted), paths);
        }
        Ok(info)
    }
}

fn expanded(permissions: &Permissions, paths: &SensitivePaths) -> PermissionSet {
    // JSON needs UTF-8, so other file names are converted lossily.
    let expand = |path: &String| paths.expand(path).to_string_lossy().into_owned().into();
    let mut set = PermissionSet::default();
    set.read = permissions.read.iter().map(expand).collect();
    set.write = permissions.write.iter().map(expand).collect();
    set.network = permissions.network;
    set.programs = permissions.programs;
    set
}
