//! The manifest, in which a plugin describes itself and its parts.

use crate::{metadata, serde_helpers::bounded};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, HashSet};
use tab_compose::{ContractId, ExportDef, ImportDef, Policy};

pub const MAX_ID_LENGTH: usize = 64;
pub const MAX_PARTS: usize = 10_000;
/// The shell's own parts are listed under this plugin id.
pub const SHELL_ID: &str = "shell";
/// A tab that is exported under this name is a section of the Settings page.
pub const SETTINGS_SECTION: &str = "settings";

/// The contract that every tab exports.
pub fn tab_contract() -> ContractId {
    ContractId::new("tabshell.tab", 1)
}

/// A plugin's identity and parts. It is the content of the `hello` message.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Manifest {
    pub id: String,
    pub name: String,
    pub version: String,
    pub author: String,
    pub description: String,
    #[serde(deserialize_with = "bounded::<_, _, { 2 * MAX_PARTS }>")]
    pub parts: Vec<PartManifest>,
}

/// The exports and imports of one part.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct PartManifest {
    pub id: String,
    pub policy: Policy,
    pub exports: Vec<ExportDef>,
    pub imports: Vec<ImportDef>,
    /// Whether the part also looks up contracts at run time that it does not import.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub looks_up: Option<bool>,
    /// Method names by contract id. The shell calls an optional method only if it is listed here.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub methods: BTreeMap<String, Vec<String>>,
}

/// Checks the id of a plugin or a part. Ids become file names, so they must be valid on every
/// system.
pub fn check_id(id: &str) -> Result<(), String> {
    let is_allowed = |c: char| c.is_ascii_alphanumeric() || c == '-' || c == '_';
    let has_valid_start = id.starts_with(|c: char| c.is_ascii_alphanumeric());
    if has_valid_start && id.len() <= MAX_ID_LENGTH && id.chars().all(is_allowed) {
        return Ok(());
    }
    let shown: String = id.chars().take(MAX_ID_LENGTH + 1).collect();
    Err(format!(
        "{shown:?} is no valid id: use 1 to {MAX_ID_LENGTH} ASCII letters, digits, '-' and '_', \
         starting with a letter or digit"
    ))
}

impl Manifest {
    /// Checks the ids, the number of parts, and the metadata that carries authority.
    pub fn check(&self) -> Result<(), String> {
        check_id(&self.id)?;
        if self.id.eq_ignore_ascii_case(SHELL_ID) {
            return Err(format!("the id {SHELL_ID:?} is the app's own: choose another"));
        }
        if self.parts.len() > MAX_PARTS {
            return Err(format!("it has more than {MAX_PARTS} parts: split it"));
        }
        let mut seen = HashSet::new();
        for part in &self.parts {
            check_id(&part.id)?;
            if !seen.insert(&part.id) {
                return Err(format!("it has two parts called {}: rename one", part.id));
            }
            for export in &part.exports {
                metadata::check(&export.metadata)
                    .map_err(|reason| format!("in an export of {}, {reason}", part.id))?;
            }
        }
        Ok(())
    }
}
