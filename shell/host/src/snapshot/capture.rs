//! Builds a snapshot from the current composition.

use super::{
    ExportInfo, ImportInfo, PartInfo, PartState, PluginInfo, PluginState, Snapshot, problems,
};
use crate::{
    catalog::{Entry, ProbeResult},
    composition::{Composition, Plugin, PluginTable},
    ids::plugin_of,
    permissions::Access,
};
use std::{collections::HashMap, sync::Arc};
use tab_compose::{ExportDef, Graph, ImportDef, PartView};
use tab_protocol::manifest::SHELL_ID;

impl Snapshot {
    pub fn capture(composition: &Composition) -> Self {
        let graph = composition.container.graph();
        let plugin_table = composition.plugin_table();
        let plugins = plugin_list(&plugin_table);
        let selected = plugins.iter().filter(|plugin| plugin.shadowed_by.is_none());
        let states: HashMap<_, _> =
            selected.map(|plugin| (plugin.id.as_str(), plugin.state)).collect();
        let manifests = plugin_table
            .plugins
            .values()
            .flat_map(|plugin| plugin.part_ids().zip(&plugin.manifest().parts));
        let methods: HashMap<_, _> = manifests.map(|(id, part)| (id, &part.methods)).collect();
        let counts = composition.instance_counts();

        let describe = |part: PartView<'_>| {
            let definition = part.definition();
            let id = part.definition().id();
            let instances = counts.get(&**id).copied().unwrap_or(0);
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
        let mut snapshot =
            Self { format: 1, app: plugin_table.app.clone(), plugins, parts, problems: Vec::new() };
        snapshot.list_importers();
        snapshot.problems = problems::find(&snapshot);
        snapshot.problems.extend(problems::command_clashes(&plugin_table));
        snapshot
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
        unfilled: if to.is_empty() { graph.why_unfilled(import) } else { None },
        bound_to: to.into_iter().cloned().collect(),
    };
    part.bindings().map(describe).collect()
}

/// Describes every library, sorted by id and then by precedence.
pub fn plugin_list(plugin_table: &PluginTable) -> Vec<PluginInfo> {
    let by_library: HashMap<_, _> =
        plugin_table.plugins.values().map(|plugin| (&plugin.library.id, plugin)).collect();
    let describe = |entry: &Entry| {
        describe_library(plugin_table, entry, by_library.get(&entry.library.id).copied())
    };
    let mut plugins: Vec<_> = plugin_table.entries.iter().map(describe).collect();
    plugins.sort_by(|a, b| a.id.cmp(&b.id));
    plugins
}

/// `selected` is the plugin that was selected from this library, if any.
fn describe_library(
    plugin_table: &PluginTable,
    entry: &Entry,
    selected: Option<&Arc<Plugin>>,
) -> PluginInfo {
    let build = selected.map(|plugin| &plugin.build).or(entry.build());
    let manifest = build.map(|build| &build.manifest);
    let declared = build.and_then(|build| build.info.declared.as_ref());
    let access =
        build.map(|build| plugin_table.policy.access(build.access_request(&entry.library)));
    let id = manifest.map_or_else(|| entry.label(), |manifest| manifest.id.clone());
    let crash = selected.and_then(|plugin| plugin.crash());
    let pid = selected.and_then(|plugin| plugin.running()).map(|helper| helper.pid);
    let state = match (selected, &entry.probe_result) {
        (None, ProbeResult::Checking) => PluginState::Checking,
        (None, ProbeResult::Refused { .. }) => PluginState::Broken,
        (None, ProbeResult::Usable(_)) => PluginState::Shadowed,
        _ if plugin_table.settings.disabled.contains(&id) => PluginState::Disabled,
        _ if crash.is_some() => PluginState::Crashed,
        _ if pid.is_some() => PluginState::Running,
        _ => PluginState::Ready,
    };
    let tab_fault = selected.and_then(|plugin| plugin.running()?.tab_fault());
    let error = match &entry.probe_result {
        ProbeResult::Refused { reason, .. } if selected.is_some() => Some(format!(
            "the old build keeps running, because the new one does not load: {reason}"
        )),
        ProbeResult::Refused { reason, .. } => Some(reason.clone()),
        _ if let Some(fault) = &tab_fault => Some(format!("drawing its tab {fault}")),
        _ => crash.map(|crash| format!("it {}", crash.summary)),
    };
    let winner = if state == PluginState::Shadowed { plugin_table.plugins.get(&*id) } else { None };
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
        confined: access.as_ref().is_some_and(Access::is_enforced),
        permissions: access.as_ref().and_then(Access::permissions).or(declared).cloned(),
        access: if selected.is_some() { access } else { None },
        tab_failed: tab_fault.is_some(),
    }
}
