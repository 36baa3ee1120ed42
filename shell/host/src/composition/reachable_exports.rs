//! Lists the exports of other plugins that a build could call, before that build is installed.

use super::{Composition, import_policy::ImportPolicy};
use crate::{
    catalog::Build,
    ids::plugin_of,
    permissions::{Access, ManifestScope},
};
use std::collections::BTreeSet;
use tab_compose::{Cardinality, Export, ImportDef, ImportKind};
use tab_protocol::manifest::SHELL_ID;

impl Composition {
    /// The exports of other plugins that `build` could call with this access.
    pub fn reachable_exports(&self, build: &Build, access: &Access) -> Vec<Export> {
        let looks_up = ManifestScope::of(&build.manifest).looks_up;
        let policy = ImportPolicy::new(build, looks_up, access.permissions().cloned());
        let plugin_table = self.plugin_table();

        let graph = self.container.graph();
        let definitions = graph.parts().flat_map(|part| part.definition().exports());
        let kinds: BTreeSet<_> =
            definitions.map(|export| (&export.contract, &export.name)).collect();
        let mut exports = Vec::new();
        for (contract, name) in kinds {
            if policy.check_declared(contract).is_ok() {
                let mut import = ImportDef::new(contract.clone());
                import.name.clone_from(name);
                let import = import.cardinality(Cardinality::Many).kind(ImportKind::Lazy);
                exports.extend(self.container.exports(&import));
            }
        }
        exports.retain(|export| {
            ![SHELL_ID, &*build.id].contains(&plugin_of(export.part()))
                && policy.check_permitted(export, &*plugin_table).is_ok()
        });
        exports
    }
}
