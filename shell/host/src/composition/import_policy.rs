//! Which exports a plugin may use.

use super::PluginTable;
use crate::{
    catalog::{Build, Origin},
    ids::{PluginId, plugin_of},
    permissions::Permissions,
};
use std::collections::HashSet;
use tab_compose::{ContractId, Export, ExportDef};
use tab_core::{
    Error, Result,
    services::{ActionSource, Startup, Subcommand},
};
use tab_protocol::manifest::tab_contract;

/// Metadata by which an export keeps away confined plugins that lack a permission.
const NEEDS: &str = "needs";
/// Metadata by which importers know an export of a confined plugin.
const CONFINED: &str = "tabshell.confined";

pub(super) struct ImportPolicy {
    plugin: PluginId,
    /// The contracts in its manifest. `None` if it may look up any.
    declared: Option<HashSet<ContractId>>,
    /// `None` with full access.
    permissions: Option<Permissions>,
}

impl ImportPolicy {
    pub fn new(build: &Build, looks_up: bool, permissions: Option<Permissions>) -> Self {
        let imports = build.manifest.parts.iter().flat_map(|part| &part.imports);
        let declared = (!looks_up).then(|| imports.map(|import| import.contract.clone()).collect());
        Self { plugin: build.id.clone(), declared, permissions }
    }

    pub fn is_confined(&self) -> bool {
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

    /// No other plugin may do for a confined one what it may not do itself.
    pub fn check_deputy(&self, export: &Export, plugin_table: &PluginTable) -> Result<()> {
        let Some(permissions) = &self.permissions else { return Ok(()) };
        let (part, contract) = (export.part(), &export.definition().contract);
        if plugin_of(part) == &*self.plugin {
            return Ok(());
        }
        let users_own = [
            tab_contract(),
            ContractId::of::<dyn Subcommand>(),
            ContractId::of::<dyn ActionSource>(),
            ContractId::of::<dyn Startup>(),
        ];
        if users_own.contains(contract) {
            return Err(Error::new(format!(
                "{contract} acts for the user, so a confined plugin cannot call it"
            )));
        }
        // What a bundled plugin says of a contract holds for all its providers, older ones too.
        let bundled =
            plugin_table.entries.iter().filter(|entry| entry.library.origin >= Origin::Bundled);
        let parts =
            bundled.filter_map(|entry| entry.build()).flat_map(|build| &build.manifest.parts);
        let alike =
            parts.flat_map(|part| &part.exports).filter(|other| other.contract == *contract);
        let mut needs =
            alike.chain([export.definition()]).filter_map(|export| export.metadata.text(NEEDS));
        match needs.find(|need| *need == "programs" || *need == "network" && !permissions.network) {
            Some(need) => {
                Err(Error::new(format!("{part} serves only plugins with the permission {need:?}")))
            }
            None => Ok(()),
        }
    }

    /// The export as this plugin is shown it.
    pub fn describe(&self, export: &Export, plugin_table: &PluginTable) -> ExportDef {
        let provider = plugin_table
            .plugins
            .get(plugin_of(export.part()))
            .filter(|provider| *provider.id() != self.plugin);
        match provider.and_then(|provider| provider.access.permissions()) {
            Some(_) => export.definition().clone().with(CONFINED, true),
            None => export.definition().clone(),
        }
    }
}
