//! The user's choices. The window and the command line both change them.

use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use tab_compose::ContractId;

/// The contents of `settings.json`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub theme: ThemeChoice,
    /// The plugins that the user has switched off.
    pub disabled: BTreeSet<String>,
    pub providers: Providers,
}

/// The colour theme that the user has chosen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ThemeChoice {
    #[default]
    System,
    Dark,
    Light,
}

/// The user's choice of the part that provides a contract, where several parts could.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Provider {
    pub contract: ContractId,
    pub name: Option<String>,
    pub part: String,
}

/// All of the user's provider choices.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Providers(pub Vec<Provider>);

impl Providers {
    /// Replaces any provider of the same contract and name.
    pub fn set(&mut self, provider: Provider) {
        let key = (&provider.contract, &provider.name);
        match self.0.iter().position(|existing| (&existing.contract, &existing.name) == key) {
            Some(index) => self.0[index] = provider,
            None => self.0.push(provider),
        }
    }
}
