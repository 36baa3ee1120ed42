//! The parts of a manifest that the user is asked about: its commands, and what it may import.

use crate::text::{clipped, plain};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use tab_compose::{ContractId, ImportDef};
use tab_core::services::Subcommand;
use tab_protocol::manifest::Manifest;

const MAX_NAME_BYTES: usize = 80;

/// The commands that a manifest adds, and the contracts that it lets the plugin call.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ManifestScope {
    pub commands: BTreeSet<String>,
    imports: BTreeSet<ContractId>,
    /// Whether the plugin may also call contracts that it does not import.
    pub looks_up: bool,
}

impl ManifestScope {
    pub fn of(manifest: &Manifest) -> Self {
        let subcommand = ImportDef::new(ContractId::of::<dyn Subcommand>());
        let exports = manifest.parts.iter().flat_map(|part| &part.exports);
        let commands = exports.filter(|export| subcommand.matches(export));
        let words = commands.filter_map(|export| export.metadata.text("command"));
        let imports = manifest.parts.iter().flat_map(|part| &part.imports);
        let stated = Vec::from_iter(manifest.parts.iter().filter_map(|part| part.looks_up));
        Self {
            commands: words.map(String::from).collect(),
            imports: imports.map(|import| import.contract.clone()).collect(),
            // A manifest that does not say may be from the first SDK, which allowed any lookup.
            looks_up: stated.is_empty() || stated.contains(&true),
        }
    }

    /// One thing that this has and `approved` lacks, as words that complete the sentence "It ...".
    pub fn first_addition(&self, approved: &Self) -> Option<String> {
        let printable = |name: &str| plain(&clipped(name, MAX_NAME_BYTES));
        if let Some(word) = self.commands.difference(&approved.commands).next() {
            return Some(format!("adds the command `{}`", printable(word)));
        }
        if approved.looks_up {
            return None;
        }
        if self.looks_up {
            return Some("looks up other plugins' services".into());
        }
        let contract = self.imports.difference(&approved.imports).next()?;
        Some(format!("imports {}", printable(&contract.to_string())))
    }
}
