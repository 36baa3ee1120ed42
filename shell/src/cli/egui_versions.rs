//! The versions of egui that a project can choose, and advice for a build that mixes two of them.

use clap::builder::PossibleValue;
use serde::Deserialize;
use std::collections::HashSet;

/// A version of egui that the SDK has a feature for.
#[derive(Clone, Copy)]
pub struct EguiVersion {
    series: &'static str,
    /// The versions of egui's best-known companions that are built on it.
    crates: &'static [(&'static str, &'static str)],
}

/// Newest first.
const VERSIONS: &[EguiVersion] = &[
    EguiVersion {
        series: "0.38",
        crates: &[
            ("egui", "0.38"),
            ("egui_extras", "0.38"),
            ("egui_kittest", "0.38"),
            ("egui_plot", "0.39"),
        ],
    },
    EguiVersion {
        series: "0.37",
        crates: &[
            ("egui", "0.37"),
            ("egui_commonmark", "0.26"),
            ("egui_demo_lib", "0.37"),
            ("egui_dock", "0.22"),
            ("egui_extras", "0.37"),
            ("egui_kittest", "0.37"),
            ("egui_plot", "0.38"),
        ],
    },
];
pub const NEWEST: EguiVersion = VERSIONS[0];

impl clap::ValueEnum for EguiVersion {
    fn value_variants<'a>() -> &'a [Self] {
        VERSIONS
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.series))
    }
}

impl EguiVersion {
    fn find(series: &str) -> Option<&'static Self> {
        VERSIONS.iter().find(|version| version.series == series)
    }

    /// The SDK's feature that selects this version.
    pub fn feature(&self) -> String {
        format!("egui-{}", self.series.replace('.', "-"))
    }

    /// A section for a new project's manifest.
    pub fn workspace_dependencies(&self) -> String {
        let mut section = String::from(
            "\n# `cargo add` takes these versions, which are built on the SDK's egui, in place of the newest.\n\
             [workspace.dependencies]\n",
        );
        for (name, version) in self.crates {
            section += &match *name {
                // The SDK's `memory` feature needs this.
                "egui_extras" => {
                    format!("{name} = {{ version = {version:?}, features = [\"serde\"] }}\n")
                }
                _ => format!("{name} = {version:?}\n"),
            };
        }
        section
    }
}

/// The parts of `cargo metadata` that matter here.
#[derive(Deserialize)]
pub struct Metadata {
    packages: Vec<Package>,
    resolve: Resolve,
}

#[derive(Deserialize)]
struct Package {
    id: String,
    name: String,
    version: String,
}

#[derive(Deserialize)]
struct Resolve {
    root: String,
    nodes: Vec<Node>,
}

#[derive(Deserialize)]
struct Node {
    id: String,
    dependencies: Vec<String>,
    #[serde(default)]
    features: Vec<String>,
}

/// The SDK's crate whose features choose the version of egui.
const SDK_BASE: &str = "tab-sdk-base";

impl Package {
    fn is_sdk(&self) -> bool {
        self.name == "tab-sdk" || self.name == SDK_BASE
    }
}

/// The version without its patch number, such as `0.37`.
fn series(version: &str) -> &str {
    version.rsplit_once('.').map_or(version, |(series, _)| series)
}

impl Metadata {
    fn node(&self, id: &str) -> Option<&Node> {
        self.resolve.nodes.iter().find(|node| node.id == id)
    }

    /// The egui that the SDK's features select. Cargo lists every optional version as a dependency,
    /// so those do not tell. Only `tab-sdk-base` has such features.
    fn selected_egui(&self, sdk: &Package) -> Option<&'static EguiVersion> {
        let features = &self.node(&sdk.id)?.features;
        VERSIONS.iter().find(|version| features.contains(&version.feature()))
    }

    /// The series of the SDK's egui. In the first two releases, `tab-sdk` depends on egui directly.
    fn sdk_series<'a>(&'a self, sdk: &'a Package) -> Option<&'a str> {
        let base = self.dependencies(&sdk.id).find(|it| it.name == SDK_BASE).unwrap_or(sdk);
        match self.selected_egui(base) {
            Some(selected) => Some(selected.series),
            None => Some(series(&self.dependencies(&sdk.id).find(|it| it.name == "egui")?.version)),
        }
    }

    fn dependencies(&self, id: &str) -> impl Iterator<Item = &Package> {
        let ids = self.node(id).into_iter().flat_map(|node| &node.dependencies);
        ids.filter_map(|id| self.packages.iter().find(|package| package.id == *id))
    }

    /// The series of every egui that `package` depends on, other than through the SDK. For egui, it
    /// is its own.
    fn egui_versions<'a>(&'a self, package: &'a Package) -> Vec<&'a str> {
        let mut left = vec![package];
        let mut seen = HashSet::new();
        let mut found = Vec::new();
        while let Some(package) = left.pop() {
            if package.name == "egui" {
                found.push(series(&package.version));
            } else if !package.is_sdk() {
                left.extend(self.dependencies(&package.id).filter(|next| seen.insert(&next.id)));
            }
        }
        found
    }

    /// What to do about each dependency that is built on another egui than the SDK.
    pub fn clashes(&self) -> Option<String> {
        let direct = || self.dependencies(&self.resolve.root);
        let sdk = direct().find(|package| package.is_sdk())?;
        let selected = self.selected_egui(sdk);
        let ours = self.sdk_series(sdk)?;
        let advice = direct().filter_map(|package| {
            let theirs = self.egui_versions(package).into_iter().find(|theirs| *theirs != ours)?;
            let Package { name, version, .. } = package;
            // egui's own crates share its version.
            let choice = known_version(name, ours).or((series(version) == theirs).then_some(ours));
            let mut remedy = match choice {
                Some(choice) => format!("run `cargo add {name}@{choice}`"),
                None => format!("choose a release of {name} that is built on egui {ours}"),
            };
            if let Some(selected) = selected
                && let Some(other) = EguiVersion::find(theirs)
            {
                let from = selected.feature();
                remedy += &format!(", or change tab-sdk's feature {from} to {}", other.feature());
            }
            Some(format!(
                "{name} {version} brings egui {theirs}, and the SDK has egui {ours}: {remedy}"
            ))
        });
        Some(Vec::from_iter(advice).join("\n")).filter(|advice| !advice.is_empty())
    }
}

/// The version of the crate `name` that is built on this series of egui, if it is known.
fn known_version(name: &str, egui: &str) -> Option<&'static str> {
    let known = EguiVersion::find(egui)?.crates.iter().find(|(known, _)| *known == name);
    known.map(|(_, version)| *version)
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::{Value, json};

    fn clashes(graph: &[(&str, &[&str])], features: &[&str]) -> Option<String> {
        let package = |id: &str| {
            let (name, version) = id.split_once('@').unwrap();
            json!({"id": id, "name": name, "version": version})
        };
        let packages: Vec<Value> = graph.iter().map(|(id, _)| package(id)).collect();
        let nodes: Vec<Value> = graph
            .iter()
            .map(|(id, needs)| {
                let features = if id.starts_with(SDK_BASE) { features } else { &[] };
                json!({"id": id, "dependencies": needs, "features": features})
            })
            .collect();
        let all = json!({"packages": packages, "resolve": {"root": graph[0].0, "nodes": nodes}});
        serde_json::from_value::<Metadata>(all).unwrap().clashes()
    }

    #[test]
    fn each_crate_on_another_egui_is_named_with_the_version_to_choose() {
        let mut graph: Vec<(&str, &[&str])> = vec![
            ("notes@0.1.0", &["tab-sdk@0.1.0", "egui_plot@0.39.0", "maps@2.0.0"]),
            ("tab-sdk@0.1.0", &["egui@0.37.0"]),
            ("egui_plot@0.39.0", &["egui@0.38.1"]),
            ("maps@2.0.0", &["egui_plot@0.39.0"]),
            ("egui@0.37.0", &[]),
            ("egui@0.38.1", &[]),
        ];
        assert_eq!(
            clashes(&graph, &[]).unwrap(),
            "egui_plot 0.39.0 brings egui 0.38, and the SDK has egui 0.37: run `cargo add egui_plot@0.38`\n\
             maps 2.0.0 brings egui 0.38, and the SDK has egui 0.37: choose a release of maps that is built on egui 0.37"
        );
        graph[2].1 = &["egui@0.37.0"];
        assert_eq!(clashes(&graph, &[]), None);
    }

    #[test]
    fn the_sdks_feature_decides_its_egui_and_is_offered_as_a_remedy() {
        let graph: &[(&str, &[&str])] = &[
            ("notes@0.1.0", &["tab-sdk-base@0.1.0", "tab-contracts@0.1.0", "egui_dock@0.22.0"]),
            ("tab-sdk-base@0.1.0", &["egui@0.37.0", "egui@0.38.1"]),
            ("tab-contracts@0.1.0", &["tab-sdk-base@0.1.0"]),
            ("egui_dock@0.22.0", &["egui@0.37.0"]),
            ("egui@0.37.0", &[]),
            ("egui@0.38.1", &[]),
        ];
        assert_eq!(
            clashes(graph, &["egui-0-38"]).unwrap(),
            "egui_dock 0.22.0 brings egui 0.37, and the SDK has egui 0.38: choose a release of egui_dock \
             that is built on egui 0.38, or change tab-sdk's feature egui-0-38 to egui-0-37"
        );
        assert_eq!(clashes(graph, &["egui-0-37"]), None);
    }

    #[test]
    fn a_project_on_the_crate_with_a_fixed_egui_is_not_told_to_change_a_feature() {
        let graph: &[(&str, &[&str])] = &[
            ("notes@0.1.0", &["tab-sdk@0.1.0", "egui_plot@0.39.0"]),
            ("tab-sdk@0.1.0", &["tab-sdk-base@0.1.0"]),
            ("tab-sdk-base@0.1.0", &["egui@0.38.1", "egui@0.37.0"]),
            ("egui_plot@0.39.0", &["egui@0.38.1"]),
            ("egui@0.37.0", &[]),
            ("egui@0.38.1", &[]),
        ];
        assert_eq!(
            clashes(graph, &["egui-0-37"]).unwrap(),
            "egui_plot 0.39.0 brings egui 0.38, and the SDK has egui 0.37: run `cargo add egui_plot@0.38`"
        );
    }
}
