//! Imports point one way, as `docs/architecture.md` describes: between crates, between the host's
//! modules, and between neighbouring modules of any crate.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::{Path, PathBuf},
};

/// Each of the host's modules may import only those before it.
const HOST_MODULES: [&str; 18] = [
    "text",
    "ids",
    "platform",
    "concurrency",
    "ui_queue",
    "diagnostics",
    "store",
    "permissions",
    "loader",
    "single_instance",
    "supervisor",
    "catalog",
    "composition",
    "services",
    "snapshot",
    "indexes",
    "host",
    "api",
];

/// The folders that hold crates.
const CRATE_FOLDERS: [&str; 4] = ["shell", "tab-sdk", "tabs", "packaging"];

/// A path from the root of a crate, such as `["store", "files"]`.
type ModulePath = Vec<String>;

/// The paths that each module of one crate imports or names.
struct Imports(BTreeMap<ModulePath, Vec<ModulePath>>);

impl Imports {
    fn of_crate(folder: &Path) -> Self {
        let mut imports = Self(BTreeMap::new());
        imports.add_folder(&folder.join("src"), &[]);
        imports
    }

    fn add_folder(&mut self, folder: &Path, parent: &[String]) {
        for path in entries(folder) {
            let name = path.file_stem().unwrap().to_str().unwrap();
            let module = match name {
                "tests" => continue,
                "mod" | "lib" | "main" => parent.to_vec(),
                _ => [parent, &[name.to_owned()]].concat(),
            };
            if path.is_dir() {
                self.add_folder(&path, &module);
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                self.add_source(module, &fs::read_to_string(path).unwrap());
            }
        }
    }

    fn add_source(&mut self, module: ModulePath, source: &str) {
        let paths = paths_in(source).into_iter().map(|path| absolute(&module, &path)).collect();
        self.0.insert(module, paths);
    }

    /// The module that defines the item at `path`, following re-exports.
    fn defining_module(&self, path: &[String]) -> ModulePath {
        let length = (0..=path.len()).rfind(|&length| self.0.contains_key(&path[..length]));
        let (module, rest) = path.split_at(length.unwrap_or(0));
        for imported in self.0.get(module).into_iter().flatten() {
            let is_from_child = imported.starts_with(module)
                && imported.get(..=module.len()).is_some_and(|child| self.0.contains_key(child));
            if is_from_child && imported.last() == rest.first() {
                return self.defining_module(imported);
            }
        }
        module.to_vec()
    }

    /// Pairs of modules with the same parent, where the first imports from the second.
    fn between_siblings(&self) -> BTreeSet<(ModulePath, ModulePath)> {
        let mut edges = BTreeSet::new();
        for (module, paths) in &self.0 {
            for path in paths {
                let used = self.defining_module(path);
                if let Some(at) = module.iter().zip(&used).position(|(a, b)| a != b) {
                    edges.insert((module[..=at].to_vec(), used[..=at].to_vec()));
                }
            }
        }
        edges
    }

    /// The imports that are part of a cycle.
    fn cycles(&self) -> Vec<String> {
        let mut edges = self.between_siblings();
        // Drop the imports at either end of a chain, until only cycles remain.
        loop {
            let (importers, imported): (BTreeSet<_>, BTreeSet<_>) = edges.iter().cloned().unzip();
            let count = edges.len();
            edges.retain(|(from, to)| imported.contains(from) && importers.contains(to));
            if edges.len() == count {
                break;
            }
        }
        edges.iter().map(|(from, to)| format!("{} -> {}", from.join("::"), to.join("::"))).collect()
    }
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn absolute(module: &[String], path: &str) -> ModulePath {
    let mut result = module.to_vec();
    for segment in path.split("::") {
        match segment {
            "crate" => result.clear(),
            "super" => drop(result.pop()),
            "self" => {}
            name => result.push(name.to_owned()),
        }
    }
    result
}

/// Every path with `::` in the code, with `a::{b, c}` expanded. Comments and unit tests are skipped.
fn paths_in(source: &str) -> Vec<String> {
    let code = source.lines().take_while(|line| !line.ends_with("mod tests {"));
    let code = code.filter(|line| !line.trim_start().starts_with("//"));
    let mut paths = Vec::new();
    let mut prefixes = Vec::<String>::new();
    let mut word = String::new();
    for character in code.flat_map(|line| line.chars().chain(['\n'])) {
        // `$crate` in a macro is used by other crates, and so is not an import of this module.
        if character.is_alphanumeric() || "_:$".contains(character) {
            word.push(character);
            continue;
        }
        if character == '{' && word.ends_with("::") {
            prefixes.push(word.clone());
        } else if !word.is_empty() && (word.contains("::") || !prefixes.is_empty()) {
            paths.push(prefixes.concat() + &word);
        }
        if character == '}' {
            prefixes.pop();
        }
        word.clear();
    }
    paths
}

#[test]
fn a_cycle_is_found_through_a_re_export() {
    let mut imports = Imports(BTreeMap::new());
    imports.add_source(vec![], "pub use a::{First, Other};");
    imports.add_source(vec!["a".into()], "fn f() { super::b::g() }");
    imports.add_source(vec!["b".into()], "use crate::{First, c::{x, y}};");
    imports.add_source(vec!["c".into()], "// Unlike crate::b, this is a leaf.");
    assert_eq!(imports.cycles(), ["a -> b", "b -> a"]);
}

#[test]
fn no_crate_has_an_import_cycle() {
    let mut cycles = BTreeMap::new();
    let mut checked = 0;
    for top in CRATE_FOLDERS.map(|name| workspace().join(name)) {
        for folder in entries(&top).into_iter().chain([top]) {
            if folder.join("Cargo.toml").exists() {
                cycles.insert(folder.clone(), Imports::of_crate(&folder).cycles());
                checked += 1;
            }
        }
    }
    cycles.retain(|_, imports| !imports.is_empty());
    assert!(checked > 10, "only {checked} crates were found");
    assert!(cycles.is_empty(), "{cycles:#?}");
}

#[test]
fn the_hosts_modules_import_only_earlier_ones() {
    let rank = |name: &str| {
        let rank = HOST_MODULES.iter().position(|known| *known == name);
        rank.unwrap_or_else(|| panic!("add `{name}` to this test and to docs/architecture.md"))
    };
    let edges = Imports::of_crate(&workspace().join("shell/host")).between_siblings();
    assert!(!edges.is_empty());
    for (from, to) in edges {
        if let ([from], [to]) = (&from[..], &to[..]) {
            assert!(rank(to) < rank(from), "`{from}` must not import `{to}`");
        }
    }
}

#[test]
#[cfg(unix)] // It runs cargo, which Wine lacks.
fn lower_crates_do_not_depend_on_higher_ones() {
    let rules: [(&str, &[&str]); 12] = [
        ("tab-fonts", &["egui", "tab-protocol"]),
        ("tab-protocol", &["egui", "tab-core"]),
        ("tab-compose", &["egui", "tab-protocol"]),
        ("tab-core", &["egui", "tab-host"]),
        ("tab-sdk", &["eframe", "tab-host"]),
        ("tab-sandbox", &["egui", "tab-protocol", "tab-core"]),
        ("tab-index", &["egui", "tab-core", "tab-host"]),
        ("tab-host", &["egui", "tab-sdk", "rfd"]),
        ("tab-widgets", &["eframe", "glow", "wgpu", "winit"]),
        ("tab-home", &["tab-host", "tab-games", "tab-wishlist"]),
        ("tab-games", &["tab-host", "tab-home", "tab-wishlist"]),
        ("tab-wishlist", &["tab-host", "tab-home", "tab-games"]),
    ];
    for (package, forbidden) in rules {
        let mut cargo = std::process::Command::new(env!("CARGO"));
        cargo.args(["tree", "--frozen", "--edges=normal", "--prefix=none", "--package", package]);
        let tree = tabshell_tests::Outcome::of(cargo.current_dir(workspace())).ok();
        assert!(tree.starts_with(package), "{tree}");
        for dependency in tree.lines().filter_map(|line| line.split(' ').next()) {
            assert!(!forbidden.contains(&dependency), "{package} must not depend on {dependency}");
        }
    }
}

#[test]
#[cfg(unix)] // It runs cargo, which Wine lacks.
fn the_toolkits_features_for_services_need_no_egui() {
    let mut cargo = std::process::Command::new(env!("CARGO"));
    cargo.args(["tree", "--frozen", "--edges=normal", "--prefix=none", "--package=tab-kit"]);
    cargo.arg("--features=database,http,testing,text").current_dir(workspace());
    let tree = tabshell_tests::Outcome::of(&mut cargo).ok();
    assert!(tree.contains("rusqlite v") && !tree.contains("egui v"), "{tree}");
}

#[test]
#[cfg(unix)] // It runs cargo, which Wine lacks.
fn the_workspace_compiles_only_one_version_of_egui() {
    let mut cargo = std::process::Command::new(env!("CARGO"));
    cargo.args(["tree", "--frozen", "--workspace", "--prefix=none"]).current_dir(workspace());
    let tree = tabshell_tests::Outcome::of(&mut cargo).ok();
    let versions = tree.lines().filter_map(|line| line.strip_prefix("epaint ")?.split(' ').next());
    assert_eq!(std::collections::BTreeSet::from_iter(versions).len(), 1, "{tree}");
}
