//! Decides which exports a plugin may import and call.

use crate::{
    catalog::{Build, Entry, Origin},
    ids::{PluginId, plugin_of},
    permissions::Permissions,
};
use std::collections::HashSet;
use tab_compose::{ContractId, Export, ExportDef};
use tab_core::{
    Error, Result,
    services::{ActionSource, Startup, Subcommand},
};
use tab_protocol::{
    manifest::tab_contract,
    metadata::{CONFINED, NETWORK, Need, SHELL_PREFIX},
};

/// The questions that the import policy asks about other plugins. The plugin table answers them.
pub(super) trait PluginLookup {
    fn entries(&self) -> &[Entry];
    /// `None` if the plugin has full access.
    fn permissions(&self, plugin: &str) -> Option<Permissions>;
}

/// The limits on one plugin's imports.
pub(super) struct ImportPolicy {
    plugin: PluginId,
    /// The contracts that its manifest imports. `None` if the plugin may look up any contract.
    declared: Option<HashSet<ContractId>>,
    /// `None` with full access.
    permissions: Option<Permissions>,
}

impl ImportPolicy {
    pub fn new(build: &Build, looks_up: bool, permissions: Option<Permissions>) -> Self {
        let imports = build.manifest.parts.iter().flat_map(|part| &part.imports);
        let declared = if looks_up {
            None
        } else {
            Some(imports.map(|import| import.contract.clone()).collect())
        };
        Self { plugin: build.id.clone(), declared, permissions }
    }

    pub fn is_sandboxed(&self) -> bool {
        self.permissions.is_some()
    }

    pub fn check_declared(&self, contract: &ContractId) -> Result<()> {
        if self.declared.as_ref().is_none_or(|declared| declared.contains(contract)) {
            return Ok(());
        }
        Err(Error::new(format!(
            "no part of {} imports {contract}; add the import to its manifest",
            self.plugin
        )))
    }

    /// Stops a sandboxed plugin from using another plugin to do what it may not do itself.
    pub fn check_permitted(&self, export: &Export, plugin_table: &dyn PluginLookup) -> Result<()> {
        let Some(permissions) = &self.permissions else { return Ok(()) };
        let part = export.part();
        let contract = &export.definition().contract;
        if plugin_of(part) == &*self.plugin {
            return Ok(());
        }
        let user_only = [
            tab_contract(),
            ContractId::of::<dyn Subcommand>(),
            ContractId::of::<dyn ActionSource>(),
            ContractId::of::<dyn Startup>(),
        ];
        if user_only.contains(contract) {
            return Err(Error::new(format!(
                "{contract} acts for the user, so a confined plugin cannot call it"
            )));
        }
        // A permission that a bundled plugin requires for a contract applies to every provider of
        // that contract, including older ones.
        let bundled =
            plugin_table.entries().iter().filter(|entry| entry.library.origin >= Origin::Bundled);
        let parts =
            bundled.filter_map(|entry| entry.build()).flat_map(|build| &build.manifest.parts);
        let same_contract =
            parts.flat_map(|part| &part.exports).filter(|other| other.contract == *contract);
        for export in same_contract.chain([export.definition()]) {
            match Need::of(&export.metadata).map_err(Error::new)? {
                None => {}
                Some(Need::Network) if permissions.network => {}
                Some(need) => {
                    return Err(Error::new(format!(
                        "{part} serves only plugins with the permission {:?}",
                        need.name()
                    )));
                }
            }
        }
        Ok(())
    }

    /// The export's definition as this plugin sees it. The shell's keys say what another plugin may
    /// do, and replace any such keys in that plugin's manifest.
    pub fn describe(&self, export: &Export, plugin_table: &dyn PluginLookup) -> ExportDef {
        let provider = plugin_of(export.part());
        let declared = export.definition();
        if provider == &*self.plugin {
            return declared.clone();
        }
        let mut described = ExportDef::new(declared.contract.clone());
        described.name.clone_from(&declared.name);
        for (key, value) in declared.metadata.iter() {
            if !key.starts_with(SHELL_PREFIX) {
                described = described.with(key, value.clone());
            }
        }
        match plugin_table.permissions(provider) {
            Some(permissions) => described.with(CONFINED, true).with(NETWORK, permissions.network),
            None => described,
        }
    }
}
