//! What a plugin needs from other plugins, and what it provides to them.

use serde::{Deserialize, Serialize};
use std::{collections::BTreeSet, fmt};
use tab_compose::{Cardinality, ContractId, ExportDef, ImportDef};
use tab_protocol::manifest::Manifest;

/// A required import.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Need {
    pub contract: ContractId,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The metadata keys that an export must have.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub metadata: Vec<String>,
}

/// An export.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Provision {
    pub contract: ContractId,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The keys of its metadata.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub metadata: Vec<String>,
}

/// A plugin's exports, and the required imports that it does not fill itself.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Contracts {
    pub imports: BTreeSet<Need>,
    pub exports: BTreeSet<Provision>,
}

impl Need {
    pub fn of(import: &ImportDef) -> Self {
        let ImportDef { contract, name, mut requires, .. } = import.clone();
        requires.sort();
        Self { contract, name, metadata: requires }
    }

    pub fn is_filled_by(&self, export: &Provision) -> bool {
        self.contract == export.contract
            && self.name == export.name
            && self.metadata.iter().all(|key| export.metadata.contains(key))
    }
}

impl fmt::Display for Need {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.name {
            Some(name) => write!(f, "{} named {name:?}", self.contract),
            None => self.contract.fmt(f),
        }
    }
}

impl Provision {
    pub fn of(export: &ExportDef) -> Self {
        let mut metadata = Vec::from_iter(export.metadata.iter().map(|(key, _)| key.clone()));
        metadata.sort();
        Self { contract: export.contract.clone(), name: export.name.clone(), metadata }
    }
}

impl Contracts {
    pub fn of(manifest: &Manifest) -> Self {
        let exports = manifest.parts.iter().flat_map(|part| &part.exports);
        let mut contracts =
            Self { imports: BTreeSet::new(), exports: exports.map(Provision::of).collect() };
        for import in manifest.parts.iter().flat_map(|part| &part.imports) {
            let need = Need::of(import);
            if import.cardinality == Cardinality::One && !contracts.fills(&need) {
                contracts.imports.insert(need);
            }
        }
        contracts
    }

    pub fn fills(&self, need: &Need) -> bool {
        self.exports.iter().any(|export| need.is_filled_by(export))
    }
}
