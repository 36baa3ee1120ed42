//! The user's choices. The window and the command line both change them.

use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use tab_compose::ContractId;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub theme: ThemeChoice,
    pub disabled: BTreeSet<String>,
    pub providers: Providers,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ThemeChoice {
    #[default]
    System,
    Dark,
    Light,
}

/// The part that serves a contract, where several could.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Provider {
    pub contract: ContractId,
    pub name: Option<String>,
    pub part: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Providers(pub Vec<Provider>);

impl Providers {
    /// Replaces any provider of the same contract and name.
    pub fn set(&mut self, provider: Provider) {
        let key = (&provider.contract, &provider.name);
        match self.0.iter().position(|known| (&known.contract, &known.name) == key) {
            Some(at) => self.0[at] = provider,
            None => self.0.push(provider),
        }
    }
}
