//! Explains a build that fails because its dependencies use two versions of egui.

use serde::Deserialize;
use std::collections::HashSet;

/// Its `[workspace.dependencies]` has the versions of egui's best-known companions.
const TEMPLATE: &str = include_str!("../../../assets/template/Cargo.toml.in");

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
}

/// The version without its patch number, such as `0.37`.
fn series(version: &str) -> &str {
    version.rsplit_once('.').map_or(version, |(series, _)| series)
}

impl Metadata {
    fn dependencies(&self, id: &str) -> impl Iterator<Item = &Package> {
        let node = self.resolve.nodes.iter().find(|node| node.id == id);
        let ids = node.into_iter().flat_map(|node| &node.dependencies);
        ids.filter_map(|id| self.packages.iter().find(|package| package.id == *id))
    }

    /// The series of every egui that `package` depends on, or its own if it is egui.
    fn egui_versions<'a>(&'a self, package: &'a Package) -> Vec<&'a str> {
        let mut left = vec![package];
        let mut seen = HashSet::new();
        let mut found = Vec::new();
        while let Some(package) = left.pop() {
            if package.name == "egui" {
                found.push(series(&package.version));
            } else {
                left.extend(self.dependencies(&package.id).filter(|next| seen.insert(&next.id)));
            }
        }
        found
    }

    /// What to do about each dependency that is built on another egui than the SDK.
    pub fn clashes(&self) -> Option<String> {
        let direct = || self.dependencies(&self.resolve.root);
        let sdk = direct().find(|package| package.name == "tab-sdk")?;
        let ours = *self.egui_versions(sdk).first()?;
        let advice = direct().filter_map(|package| {
            let theirs = self.egui_versions(package).into_iter().find(|theirs| *theirs != ours)?;
            let Package { name, version, .. } = package;
            // egui's own crates share its version.
            let choice = known_version(name, ours).or((series(version) == theirs).then_some(ours));
            let remedy = match choice {
                Some(choice) => format!("run `cargo add {name}@{choice}`"),
                None => format!("choose a release of {name} that is built on egui {ours}"),
            };
            Some(format!(
                "{name} {version} brings egui {theirs}, and the SDK has egui {ours}: {remedy}"
            ))
        });
        Some(Vec::from_iter(advice).join("\n")).filter(|advice| !advice.is_empty())
    }
}

/// The version of `name` that the template lists. `None` if it lists none, or is for another egui.
fn known_version(name: &str, egui: &str) -> Option<&'static str> {
    let listed = |name: &str| {
        let line = TEMPLATE.lines().find(|line| line.split(' ').next() == Some(name))?;
        line.split('"').nth(1)
    };
    if listed("egui") == Some(egui) { listed(name) } else { None }
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::{Value, json};

    fn clashes(graph: &[(&str, &[&str])]) -> Option<String> {
        let package = |id: &str| {
            let (name, version) = id.split_once('@').unwrap();
            json!({"id": id, "name": name, "version": version})
        };
        let packages: Vec<Value> = graph.iter().map(|(id, _)| package(id)).collect();
        let nodes: Vec<Value> =
            graph.iter().map(|(id, needs)| json!({"id": id, "dependencies": needs})).collect();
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
            clashes(&graph).unwrap(),
            "egui_plot 0.39.0 brings egui 0.38, and the SDK has egui 0.37: run `cargo add egui_plot@0.38`\n\
             maps 2.0.0 brings egui 0.38, and the SDK has egui 0.37: choose a release of maps that is built on egui 0.37"
        );
        graph[2].1 = &["egui@0.37.0"];
        assert_eq!(clashes(&graph), None);
    }
}
