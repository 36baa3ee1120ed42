use super::Problem;
use crate::{
    catalog::Origin,
    permissions::{Access, Permissions},
};
use serde::Serialize;
use std::sync::Arc;
use tab_compose::{Cardinality, Cause, ExportDef, ImportDef, Policy, Rejection};

#[derive(Serialize)]
pub struct Snapshot {
    pub format: u32,
    pub plugins: Vec<PluginInfo>,
    /// Sorted by id.
    pub parts: Vec<PartInfo>,
    /// Root causes only.
    pub problems: Vec<Problem>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum PluginState {
    Checking,
    Ready,
    Running,
    Disabled,
    Crashed,
    Shadowed,
    Broken,
}

#[derive(Clone, Serialize)]
pub struct PluginInfo {
    pub id: String,
    pub name: String,
    pub version: Option<String>,
    pub author: String,
    pub description: String,
    pub path: String,
    pub origin: Origin,
    pub state: PluginState,
    pub error: Option<String>,
    /// The path of the library that has the same id and goes first.
    pub shadowed_by: Option<String>,
    pub pid: Option<u32>,
    /// Whether the system holds it to `permissions`.
    pub confined: bool,
    /// What it has if it is confined, and otherwise what it declares, if anything.
    pub permissions: Option<Permissions>,
    /// `None` unless this library serves its id.
    #[serde(skip)]
    pub access: Option<Access>,
    /// Whether `error` is about a tab, in a plugin that otherwise runs.
    #[serde(skip)]
    pub tab_failed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum PartState {
    NotCreated,
    Live,
    Rejected,
    Crashed,
    Disabled,
}

#[derive(Serialize)]
pub struct PartInfo {
    pub id: Arc<str>,
    pub plugin: String,
    pub state: PartState,
    pub policy: Policy,
    pub instances: usize,
    pub exports: Vec<ExportInfo>,
    pub imports: Vec<ImportInfo>,
    pub importers: Vec<Arc<str>>,
    pub rejection: Option<Rejection>,
    /// The rejection in words.
    pub reason: Option<String>,
}

#[derive(Serialize)]
pub struct ExportInfo {
    #[serde(flatten)]
    pub definition: ExportDef,
    pub methods: Vec<String>,
}

#[derive(Serialize)]
pub struct ImportInfo {
    #[serde(flatten)]
    pub definition: ImportDef,
    pub bound_to: Vec<Arc<str>>,
    /// Why it is bound to nothing, be it required or not.
    pub unfilled: Option<Cause>,
}

impl PluginState {
    pub fn label(self) -> &'static str {
        match self {
            Self::Checking => "checking",
            Self::Ready => "ready",
            Self::Running => "running",
            Self::Disabled => "disabled",
            Self::Crashed => "crashed",
            Self::Shadowed => "shadowed",
            Self::Broken => "broken",
        }
    }
}

impl PartState {
    pub fn label(self) -> &'static str {
        match self {
            Self::NotCreated => "not created",
            Self::Live => "live",
            Self::Rejected => "rejected",
            Self::Crashed => "crashed",
            Self::Disabled => "disabled",
        }
    }
}

impl ImportInfo {
    /// Such as "optional" or "many, lazy".
    pub fn manner(&self) -> String {
        let cardinality = match self.definition.cardinality {
            Cardinality::One => "required",
            Cardinality::Optional => "optional",
            Cardinality::Many => "many",
        };
        match self.definition.kind {
            tab_compose::ImportKind::Value => cardinality.into(),
            tab_compose::ImportKind::Lazy => format!("{cardinality}, lazy"),
            tab_compose::ImportKind::Factory => format!("{cardinality}, factory"),
        }
    }
}

impl Snapshot {
    pub fn position(&self, part: &str) -> Option<usize> {
        self.parts.binary_search_by(|known| (*known.id).cmp(part)).ok()
    }

    pub fn part(&self, id: &str) -> Option<&PartInfo> {
        Some(&self.parts[self.position(id)?])
    }

    /// The library that serves the id, which is the first that has it.
    pub fn plugin(&self, id: &str) -> Option<&PluginInfo> {
        self.plugins.iter().find(|plugin| plugin.id == id)
    }

    pub fn has_rejections(&self) -> bool {
        self.parts.iter().any(|part| part.state == PartState::Rejected)
    }
}
