//! A read-only picture of the composition. The inspector draws it, and `tabshell inspect` prints it.
//!
//! Its JSON form is a promise: fields may be added, and none may change.

mod impact;
mod problems;
pub mod report;

pub use impact::Impact;
pub use problems::{Problem, Remedy};

use crate::{
    catalog::{Entry, Origin, Verdict},
    host::{Host, Plugin},
    ids::plugin_of,
};
use serde::Serialize;
use std::{collections::HashMap, sync::Arc};
use tab_compose::{Cardinality, Cause, ExportDef, Graph, ImportDef, PartView, Policy, Rejection};
use tab_protocol::manifest::SHELL_ID;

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
    pub fn take(host: &Host) -> Self {
        let (graph, active) = (host.container.graph(), host.plugins());
        let plugins = plugin_list(host);
        let serving = plugins.iter().filter(|plugin| plugin.shadowed_by.is_none());
        let states: HashMap<_, _> =
            serving.map(|plugin| (plugin.id.as_str(), plugin.state)).collect();
        let manifests =
            active.iter().flat_map(|plugin| plugin.part_ids().zip(&plugin.manifest.parts));
        let methods: HashMap<_, _> = manifests.map(|(id, part)| (id, &part.methods)).collect();
        let counts = host.instance_counts();

        let describe = |part: PartView<'_>| {
            let (definition, id) = (part.definition(), part.definition().id());
            let instances = counts.get(id).copied().unwrap_or(0);
            let state = match (definition.unavailable(), part.rejection()) {
                (Some(_), _) if states.get(plugin_of(id)) == Some(&PluginState::Crashed) => {
                    PartState::Crashed
                }
                (Some(_), _) => PartState::Disabled,
                (_, Some(_)) => PartState::Rejected,
                _ if instances > 0
                    || plugin_of(id) == SHELL_ID && definition.exports().is_empty() =>
                {
                    PartState::Live
                }
                _ => PartState::NotCreated,
            };
            let export = |export: &ExportDef| {
                let methods =
                    methods.get(&**id).and_then(|methods| methods.get(&*export.contract.id));
                ExportInfo {
                    definition: export.clone(),
                    methods: methods.cloned().unwrap_or_default(),
                }
            };
            PartInfo {
                id: id.clone(),
                plugin: plugin_of(id).into(),
                state,
                policy: definition.policy(),
                instances,
                exports: definition.exports().iter().map(export).collect(),
                imports: imports_of(&graph, part),
                importers: Vec::new(),
                rejection: part.rejection().cloned(),
                reason: part.rejection().map(|rejection| rejection.cause.to_string()),
            }
        };
        let mut parts: Vec<_> = graph.parts().map(describe).collect();
        parts.sort_by(|a, b| a.id.cmp(&b.id));
        let mut snapshot = Self { format: 1, plugins, parts, problems: Vec::new() };
        snapshot.list_importers();
        snapshot.problems = problems::find(&snapshot);
        snapshot
    }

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

    fn list_importers(&mut self) {
        for at in 0..self.parts.len() {
            let providers = self.parts[at].imports.iter().flat_map(|import| &import.bound_to);
            let providers: Vec<_> =
                providers.filter_map(|provider| self.position(provider)).collect();
            let importer = self.parts[at].id.clone();
            for provider in providers {
                let importers = &mut self.parts[provider].importers;
                if importers.last() != Some(&importer) {
                    importers.push(importer.clone());
                }
            }
        }
    }
}

fn imports_of(graph: &Graph, part: PartView<'_>) -> Vec<ImportInfo> {
    let describe = |(import, to): (&ImportDef, Vec<&Arc<str>>)| ImportInfo {
        definition: import.clone(),
        unfilled: to.is_empty().then(|| graph.why_unfilled(import)).flatten(),
        bound_to: to.into_iter().cloned().collect(),
    };
    part.bindings().map(describe).collect()
}

/// Every library, by id and then by precedence.
pub fn plugin_list(host: &Host) -> Vec<PluginInfo> {
    let (active, disabled) = (host.plugins(), host.settings().disabled);
    let by_library: HashMap<_, _> =
        active.iter().map(|plugin| (plugin.library.key(), plugin)).collect();
    let describe = |entry: &Entry| {
        let serving: Option<&Arc<Plugin>> = by_library.get(&entry.library.key()).copied();
        let manifest = serving.map(|plugin| &plugin.manifest).or(entry.manifest());
        let id = manifest.map_or_else(|| entry.id(), |manifest| manifest.id.clone());
        let crash = serving.and_then(|plugin| plugin.crash());
        let pid = serving.and_then(|plugin| plugin.running()).map(|helper| helper.pid);
        let state = match (serving, &entry.verdict) {
            (None, Verdict::Checking) => PluginState::Checking,
            (None, Verdict::Refused { .. }) => PluginState::Broken,
            (None, Verdict::Usable(_)) => PluginState::Shadowed,
            _ if disabled.contains(&id) => PluginState::Disabled,
            _ if crash.is_some() => PluginState::Crashed,
            _ if pid.is_some() => PluginState::Running,
            _ => PluginState::Ready,
        };
        let tab_fault = serving.and_then(|plugin| plugin.running()?.tab_fault());
        let error = match &entry.verdict {
            Verdict::Refused { reason, .. } if serving.is_some() => Some(format!(
                "the old build keeps running, because the new one does not load: {reason}"
            )),
            Verdict::Refused { reason, .. } => Some(reason.clone()),
            _ if let Some(fault) = &tab_fault => Some(format!("drawing its tab {fault}")),
            _ => crash.map(|crash| format!("it {}", crash.summary)),
        };
        let winner = (state == PluginState::Shadowed).then(|| host.plugin(&id)).flatten();
        PluginInfo {
            name: manifest
                .map(|manifest| &manifest.name)
                .filter(|name| !name.is_empty())
                .unwrap_or(&id)
                .clone(),
            version: manifest.map(|manifest| manifest.version.clone()),
            author: manifest.map(|manifest| manifest.author.clone()).unwrap_or_default(),
            description: manifest.map(|manifest| manifest.description.clone()).unwrap_or_default(),
            path: entry.library.path.to_string_lossy().into_owned(),
            origin: entry.library.origin,
            shadowed_by: winner.map(|winner| winner.library.path.to_string_lossy().into_owned()),
            id,
            state,
            error,
            pid,
            tab_failed: tab_fault.is_some(),
        }
    };
    let mut plugins: Vec<_> = host.entries().iter().map(describe).collect();
    plugins.sort_by(|a, b| a.id.cmp(&b.id));
    plugins
}
