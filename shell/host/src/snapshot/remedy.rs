use crate::store::Provider;
use serde::Serialize;
use std::sync::Arc;

#[derive(Clone, Serialize)]
pub struct Problem {
    /// A plugin or a part.
    pub subject: String,
    pub text: String,
    pub took_down: Vec<Arc<str>>,
    pub remedies: Vec<Remedy>,
}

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

    /// The same from a terminal. A command starts every plugin afresh, so it has no restart.
    pub fn command(&self) -> Option<String> {
        Some(match self {
            Self::Enable { plugin } => format!("tabshell plugins enable {plugin}"),
            Self::Disable { plugin } => format!("tabshell plugins disable {plugin}"),
            Self::Choose(provider) => {
                format!("tabshell plugins prefer {} {}", provider.contract.id, provider.part)
            }
            Self::Recheck => "tabshell plugins list --recheck".into(),
            Self::Restart { .. } => return None,
        })
    }
}
