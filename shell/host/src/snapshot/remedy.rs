//! A problem in the composition, and the actions that the user can take to fix it.

use crate::store::Provider;
use serde::Serialize;
use std::sync::Arc;

/// One root cause.
#[derive(Clone, Serialize)]
pub struct Problem {
    /// The id of a plugin or a part.
    pub subject: String,
    pub text: String,
    #[serde(rename = "took_down")]
    pub affected_parts: Vec<Arc<str>>,
    pub remedies: Vec<Remedy>,
}

/// An action that may fix a problem.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Remedy {
    Enable { plugin: String },
    Disable { plugin: String },
    Restart { plugin: String },
    Choose(Provider),
    Recheck,
}

impl Remedy {
    pub fn label(&self) -> String {
        match self {
            Self::Enable { plugin } => format!("Enable {plugin}"),
            Self::Disable { plugin } => format!("Disable {plugin}"),
            Self::Restart { plugin } => format!("Restart {plugin}"),
            Self::Choose(provider) => format!("Use {}", provider.part),
            Self::Recheck => "Check again".into(),
        }
    }

    /// The equivalent terminal command. A restart has none, because each command starts its plugins
    /// anew.
    pub fn command(&self, app: &str) -> Option<String> {
        Some(match self {
            Self::Enable { plugin } => format!("{app} plugins enable {plugin}"),
            Self::Disable { plugin } => format!("{app} plugins disable {plugin}"),
            Self::Choose(provider) => {
                format!("{app} plugins prefer {} {}", provider.contract.id, provider.part)
            }
            Self::Recheck => format!("{app} plugins list --recheck"),
            Self::Restart { .. } => return None,
        })
    }
}
