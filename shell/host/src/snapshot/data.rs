//! The types that make up a snapshot. Their serialized names are public.

use super::Problem;
use crate::{
    catalog::Origin,
    ids::AppInfo,
    permissions::{Access, Permissions},
};
use serde::Serialize;
use std::sync::Arc;
use tab_compose::{Cardinality, Cause, ExportDef, ImportDef, Policy, Rejection};

/// The plugins, parts and problems at one moment.
#[derive(Serialize)]
pub struct Snapshot {
    pub format: u32,
    #[serde(skip)]
    pub app: Arc<AppInfo>,
    pub plugins: Vec<PluginInfo>,
    /// Sorted by id.
    pub parts: Vec<PartInfo>,
    /// Root causes only.
    pub problems: Vec<Problem>,
}

/// The state of one library.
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

/// One library, and the plugin in it if that is known.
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
    /// The path of the library that has the same id and takes precedence.
    pub shadowed_by: Option<String>,
    pub pid: Option<u32>,
    /// Whether a sandbox enforces `permissions`.
    pub confined: bool,
    /// The effective permissions of a sandboxed plugin. Otherwise, the declared ones, if any.
    pub permissions: Option<Permissions>,
    /// `None` unless this library is the one selected for its id.
    #[serde(skip)]
    pub access: Option<Access>,
    /// Whether `error` is about a tab, in a plugin that otherwise runs.
    #[serde(skip)]
    pub tab_failed: bool,
}

/// The state of one part.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum PartState {
    NotCreated,
    Live,
    Rejected,
    Crashed,
    Disabled,
}

/// One part, with its exports and the bindings of its imports.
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

/// One export, with the methods of its contract.
#[derive(Serialize)]
pub struct ExportInfo {
    #[serde(flatten)]
    pub definition: ExportDef,
    pub methods: Vec<String>,
}

/// One import, with the parts that it is bound to.
#[derive(Serialize)]
pub struct ImportInfo {
    #[serde(flatten)]
    pub definition: ImportDef,
    pub bound_to: Vec<Arc<str>>,
    /// Why the import is unbound. This is also set for an optional import.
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
    /// The cardinality and kind in words, such as "optional" or "many, lazy".
    pub fn kind_label(&self) -> String {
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

    /// The library selected for `id`, which is the first one with that id.
    pub fn plugin(&self, id: &str) -> Option<&PluginInfo> {
        self.plugins.iter().find(|plugin| plugin.id == id)
    }

    pub fn has_rejections(&self) -> bool {
        self.parts.iter().any(|part| part.state == PartState::Rejected)
    }
}
