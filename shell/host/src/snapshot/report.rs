//! Formats a snapshot as text or as a Graphviz graph. Text from plugins is escaped in both.

use super::{PartInfo, PartState, PluginInfo, Problem, Snapshot};
use crate::text::{counted, plain};
use tab_compose::{Cardinality, Cause, ImportKind};
use tab_protocol::manifest::SHELL_ID;

/// Lines of output. Each line is escaped as it is added.
#[derive(Default)]
struct Lines(String);

impl Lines {
    fn add(&mut self, depth: usize, line: impl AsRef<str>) {
        self.0 += &format!("{}{}\n", "  ".repeat(depth), plain(line.as_ref().trim_end()));
    }

    fn plugin(&mut self, plugin: &PluginInfo) {
        let PluginInfo { id, path, .. } = plugin;
        let version =
            plugin.version.as_ref().map_or(String::new(), |version| format!(" {version}"));
        self.add(
            0,
            format!("{id}{version} ({}, {}) {path}", plugin.state.label(), plugin.origin.label()),
        );
        if let Some(access) = &plugin.access {
            let phrases =
                access.permissions().map(|permissions| permissions.phrases()).unwrap_or_default();
            self.add(
                1,
                format!(
                    "access: {}",
                    [vec![access.label().into()], phrases].concat().join("; may ")
                ),
            );
        }
        if let Some(winner) = &plugin.shadowed_by {
            self.add(1, format!("shadowed by {winner}"));
        }
        if let Some(error) = &plugin.error {
            self.add(1, format!("error: {error}"));
        }
    }

    fn part(&mut self, depth: usize, part: &PartInfo) {
        let instances = if part.instances > 0 {
            format!(", {}", counted(part.instances, "instance"))
        } else {
            String::new()
        };
        self.add(
            depth,
            format!("{} [{}{instances}, policy {}]", part.id, part.state.label(), part.policy),
        );
        if let Some(reason) = &part.reason {
            self.add(depth + 1, format!("rejected: {reason}"));
        }
        for export in part.exports.iter().map(|export| &export.definition) {
            let name = export.name.iter().map(|name| format!(" named {name:?}"));
            let details: String = name
                .chain(export.metadata.iter().map(|(key, value)| format!(" {key}={value}")))
                .collect();
            self.add(depth + 1, format!("exports {}{details}", export.contract));
        }
        for import in &part.imports {
            let bound = match &import.unfilled {
                Some(cause) => format!("unfilled: {cause}"),
                None => import.bound_to.join(", "),
            };
            self.add(
                depth + 1,
                format!("imports {} ({}) <- {bound}", import.definition, import.kind_label()),
            );
        }
    }

    fn problems<'a>(&mut self, app: &str, problems: impl Iterator<Item = &'a Problem>) {
        for (at, problem) in problems.enumerate() {
            if at == 0 {
                self.add(0, "Problems");
            }
            self.add(1, &problem.text);
            if !problem.affected_parts.is_empty() {
                self.add(2, format!("took down: {}", problem.affected_parts.join(", ")));
            }
            for command in problem.remedies.iter().filter_map(|remedy| remedy.command(app)) {
                self.add(2, format!("remedy: {command}"));
            }
        }
    }
}

pub fn text(snapshot: &Snapshot) -> String {
    let mut lines = Lines::default();
    lines.problems(&snapshot.app.name, snapshot.problems.iter());
    if !snapshot.problems.is_empty() {
        lines.add(0, "");
    }
    let parts_of = |lines: &mut Lines, plugin: &str| {
        for part in snapshot.parts.iter().filter(|part| part.plugin == plugin) {
            lines.part(1, part);
        }
        lines.add(0, "");
    };
    lines.add(0, format!("{SHELL_ID} {}", snapshot.app.version));
    parts_of(&mut lines, SHELL_ID);
    for plugin in &snapshot.plugins {
        lines.plugin(plugin);
        parts_of(&mut lines, if plugin.shadowed_by.is_none() { &plugin.id } else { "" });
    }
    let rejected = snapshot.parts.iter().filter(|part| part.state == PartState::Rejected).count();
    let plugins = counted(snapshot.plugins.len(), "plugin");
    let parts = counted(snapshot.parts.len(), "part");
    lines.add(0, format!("{plugins}, {parts}, {rejected} rejected"));
    lines.0
}

pub fn plugins(app: &str, plugins: &[PluginInfo]) -> String {
    if plugins.is_empty() {
        return format!("No plugins were found. Add one with `{app} plugins install FILE`.\n");
    }
    let cells = |plugin: &PluginInfo| {
        let version = plugin.version.as_deref().unwrap_or("-");
        [&plugin.id, version, plugin.state.label(), plugin.origin.label(), &plugin.path].map(plain)
    };
    let heading = ["ID", "VERSION", "STATE", "ORIGIN", "PATH"].map(String::from);
    let rows: Vec<_> = std::iter::once(heading).chain(plugins.iter().map(cells)).collect();
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let id_width = width(0);
    let version_width = width(1);
    let state_width = width(2);
    let origin_width = width(3);
    let errors = std::iter::once(&None).chain(plugins.iter().map(|plugin| &plugin.error));
    let lines = rows.iter().zip(errors).flat_map(|([id, version, state, origin, path], error)| {
        let row = format!("{id:id_width$}  {version:version_width$}  {state:state_width$}  {origin:origin_width$}  {path}");
        std::iter::once(row).chain(error.iter().map(|error| format!("    {error}")))
    });
    lines.map(|line| plain(&line) + "\n").collect()
}

/// The plugins and the problems, for a bug report.
pub fn health(snapshot: &Snapshot) -> String {
    let mut lines = Lines(plugins(&snapshot.app.name, &snapshot.plugins) + "\n");
    let unconfined =
        snapshot.plugins.iter().filter(|plugin| plugin.access.is_some() && !plugin.confined);
    let unconfined: Vec<_> = unconfined.map(|plugin| plugin.id.as_str()).collect();
    if !unconfined.is_empty() {
        lines.add(0, format!("Not confined: {}", unconfined.join(", ")));
    }
    lines.problems(&snapshot.app.name, snapshot.problems.iter());
    if snapshot.problems.is_empty() {
        lines.add(0, "No problems");
    }
    lines.0
}

/// Explains the state of a plugin or a part. A part's name may omit its plugin's id. Returns `None`
/// if nothing has that name.
pub fn why(snapshot: &Snapshot, name: &str) -> Option<String> {
    let plugins: Vec<_> =
        snapshot.plugins.iter().filter(|plugin| plugin.id.eq_ignore_ascii_case(name)).collect();
    let is_asked = |part: &&PartInfo| {
        let short =
            if plugins.is_empty() { part.id.split_once('/').map(|(_, short)| short) } else { None };
        [&*part.id, &part.plugin]
            .into_iter()
            .chain(short)
            .any(|known| known.eq_ignore_ascii_case(name))
    };
    let parts: Vec<_> = snapshot.parts.iter().filter(is_asked).collect();
    let mut lines = Lines::default();
    for plugin in &plugins {
        lines.plugin(plugin);
        if plugin.state == super::PluginState::Disabled {
            lines.add(1, format!("remedy: {} plugins enable {}", snapshot.app.name, plugin.id));
        }
    }
    for part in &parts {
        lines.part(0, part);
        if !part.importers.is_empty() {
            lines.add(1, format!("imported by {}", part.importers.join(", ")));
        }
        let chain =
            std::iter::successors(part.rejection.as_ref(), |rejection| match &rejection.cause {
                Cause::Dependency { provider, .. } => snapshot.part(provider)?.rejection.as_ref(),
                _ => None,
            });
        for (at, rejection) in chain.skip(1).collect::<Vec<_>>().into_iter().rev().enumerate() {
            lines.add(
                1,
                format!("{}: {rejection}", if at == 0 { "root cause" } else { "therefore" }),
            );
        }
    }
    let concerns = |problem: &&Problem| {
        plugins.iter().any(|plugin| plugin.id == problem.subject)
            || parts.iter().any(|part| {
                *part.id == problem.subject || problem.affected_parts.contains(&part.id)
            })
    };
    lines.problems(&snapshot.app.name, snapshot.problems.iter().filter(concerns));
    Some(lines.0).filter(|text| !text.is_empty())
}

pub fn dot(snapshot: &Snapshot) -> String {
    let quoted =
        |text: &str| format!("\"{}\"", plain(text).replace('\\', "\\\\").replace('"', "\\\""));
    let mut lines = Lines::default();
    // A name that is not a plain word must be quoted.
    let app = &snapshot.app.name;
    let name = if app.chars().all(|c| c.is_ascii_alphabetic()) { app.clone() } else { quoted(app) };
    lines.add(0, format!("digraph {name} {{"));
    lines.add(1, "rankdir=LR; node [shape=box, style=rounded];");
    for parts in snapshot.parts.chunk_by(|a, b| a.plugin == b.plugin) {
        lines.add(1, format!("subgraph {} {{", quoted(&format!("cluster_{}", parts[0].plugin))));
        lines.add(2, format!("label={};", quoted(&parts[0].plugin)));
        for part in parts {
            let color = match part.state {
                PartState::Rejected | PartState::Crashed => "red",
                PartState::Disabled => "gray",
                PartState::Live | PartState::NotCreated => "black",
            };
            let tooltip = quoted(part.reason.as_deref().unwrap_or(part.state.label()));
            lines.add(2, format!("{} [color={color}, tooltip={tooltip}];", quoted(&part.id)));
        }
        lines.add(1, "}");
    }
    for part in &snapshot.parts {
        for (import, provider) in part
            .imports
            .iter()
            .flat_map(|import| import.bound_to.iter().map(move |to| (&import.definition, to)))
        {
            let style = match (import.kind, import.cardinality) {
                (ImportKind::Lazy | ImportKind::Factory, _) => "dotted",
                (_, Cardinality::Optional) => "dashed",
                (_, Cardinality::Many) => "bold",
                (_, Cardinality::One) => "solid",
            };
            let label = quoted(&import.to_string());
            lines.add(
                1,
                format!(
                    "{} -> {} [label={label}, style={style}];",
                    quoted(&part.id),
                    quoted(provider)
                ),
            );
        }
    }
    lines.add(0, "}");
    lines.0
}
