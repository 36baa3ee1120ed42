//! Projects outside the checkout: one that gets the hosting crates from a git URL, and a plugin for
//! the `own_shell` example.

use super::{examples::*, *};
use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
    process::Command,
};

/// The workspace never turns wgpu on, so this project is where it is tested.
const DEPENDENCIES: &str = r#"
eframe = { version = "0.37", default-features = false, features = ["wgpu_no_default_features"] }
egui = "0.37"
wgpu = { version = "30", default-features = false, features = ["vulkan", "wgsl"] }
"#;

fn target() -> PathBuf {
    Libraries::profile_folder().parent().unwrap().into()
}

/// Makes `command` run in `folder`, and build in the workspace's target folder.
fn building_in<'a>(folder: &Path, command: &'a mut Command) -> &'a mut Command {
    Project::with_toolchain(command).current_dir(folder).env("CARGO_TARGET_DIR", target());
    command.env("CARGO_BUILD_BUILD_DIR", target());
    // These describe the test. Passing them on would rerun build scripts that watch them.
    for (name, _) in std::env::vars_os() {
        if name.to_str().is_some_and(|name| {
            name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_")
        }) {
            command.env_remove(name);
        }
    }
    command
}

fn cargo(folder: &Path, arguments: &str) -> String {
    Outcome::of(building_in(folder, Command::new(env!("CARGO")).args(arguments.split(' ')))).ok()
}

/// Commits the working tree to a new repository, and returns its URL. The commit depends only on
/// the files, so a second run compiles nothing.
fn publish(home: &TestHome) -> String {
    let repository = target().join("published.git");
    let _ = fs::remove_dir_all(&repository);
    for arguments in ["init --quiet", "add --all", "commit --quiet --message=Publish"] {
        let mut git = Command::new("git");
        home.isolate(&mut git).env("GIT_DIR", &repository).env("GIT_WORK_TREE", workspace());
        for role in ["AUTHOR", "COMMITTER"] {
            git.env(format!("GIT_{role}_NAME"), "Test");
            git.env(format!("GIT_{role}_EMAIL"), "test@example.org");
            git.env(format!("GIT_{role}_DATE"), "2026-01-01T00:00:00Z");
        }
        Outcome::of(git.args(arguments.split(' ')).current_dir(workspace())).ok();
    }
    format!("file://{}", repository.display())
}

/// The features of each registry crate that `folder` links, by the crate's name and version.
fn linked_crates(folder: &Path) -> BTreeMap<(String, String), String> {
    let arguments =
        "tree --workspace --edges=normal,dev,no-proc-macro --prefix=none --format={p}|{f}";
    let tree = cargo(folder, arguments);
    let parse = |line: &str| {
        let (package, features) = line.trim_end_matches(" (*)").split_once('|')?;
        let (name, version) = package.split_once(" v")?;
        let is_from_registry = !version.contains(' ');
        is_from_registry.then(|| ((name.into(), version.into()), features.into()))
    };
    tree.lines().filter_map(parse).collect()
}

/// Writes the manifest with the workspace's profile, lock file and features of each dependency, so
/// that cargo reuses the workspace's builds of them.
fn share_dependencies(project: &Path, mut manifest: String) {
    fs::copy(workspace().join("Cargo.lock"), project.join("Cargo.lock")).unwrap();
    let own = fs::read_to_string(workspace().join("Cargo.toml")).unwrap();
    manifest += &own[own.find("[profile.dev]").unwrap()..own.find("[profile.release]").unwrap()];
    let mut unshared = linked_crates(workspace());
    loop {
        fs::write(project.join("Cargo.toml"), &manifest).unwrap();
        let used = linked_crates(project);
        let count = unshared.len();
        for ((name, version), features) in unshared.extract_if(.., |key, _| used.contains_key(key))
        {
            // A crate that `manifest` already lists must keep its name, and needs another table.
            let is_unique = used.keys().filter(|(other, _)| *other == name).count() == 1;
            let suffix = if is_unique { String::new() } else { version.replace(['.', '+'], "-") };
            let features = Vec::from_iter(features.split_terminator(','));
            manifest += &format!(
                "[target.'cfg(unix)'.dependencies.{name}{suffix}]\npackage = {name:?}\n\
                 version = \"={}\"\ndefault-features = false\nfeatures = {features:?}\n",
                version.split('+').next().unwrap()
            );
        }
        // A new feature may have brought in more crates.
        if unshared.len() == count {
            return;
        }
    }
}

fn create_project(home: &TestHome) -> tempfile::TempDir {
    let project = tempfile::tempdir().unwrap();
    let mut sources = EXAMPLES.map(|(_, source)| workspace().join(source)).to_vec();
    sources.push(workspace().join("shell/examples/editor"));
    let programs = project.path().join("src/bin");
    fs::create_dir_all(&programs).unwrap();
    Outcome::of(Command::new("cp").arg("-R").args(sources).arg(programs)).ok();

    let url = publish(home);
    let mut manifest =
        "[package]\nname = \"outside\"\nedition = \"2024\"\n[workspace]\n".to_owned();
    manifest += &format!("[dependencies]{DEPENDENCIES}");
    for name in ["tab-core", "tab-host", "tab-sdk", "tab-widgets", "tabshell"] {
        manifest += &format!("{name} = {{ git = {url:?}, default-features = false }}\n");
    }
    share_dependencies(project.path(), manifest);
    project
}

#[test]
#[ignore = "it compiles wgpu, and the workspace's crates again; `cargo xtask test-slow` runs it"]
fn a_project_with_a_git_dependency_builds_and_runs_the_examples_under_wgpu() {
    let project = create_project(&TestHome::with(&[]));
    cargo(project.path(), "build");
    let program = |name| target().join("debug").join(name);
    check_console_host(&program("console_host"));
    assert_has(check_eframe_host(&program("eframe_host")), "libvulkan_lvp");
    check_own_shell(&program("own_shell"));
}

/// A tab that paints the length of the shell's document as red.
const PANEL: &str = r#"
    let length = self.document.text().unwrap().len() as u8;
    ui.painter().rect_filled(ui.max_rect(), 0, egui::Color32::from_rgb(length, 200, 1));
    if ui.button"#;

#[test]
#[ignore = "it compiles the SDK again; `cargo xtask test-slow` runs it"]
fn a_project_from_the_own_shell_imports_its_contract_and_reloads_under_dev() {
    let home = TestHome::with(&[]);
    let acme = |arguments: &[&str]| command(&home, &example("own_shell"), arguments);
    // Inside the target folder, the project would be taken for a part of the workspace.
    let folder = tempfile::tempdir().unwrap();
    Outcome::of(acme(&["new", "my-panel", "--egui", "0.37"]).current_dir(&folder)).ok();
    let project = folder.path().join("my-panel");
    let manifest = fs::read_to_string(project.join("Cargo.toml")).unwrap();
    share_dependencies(&project, manifest.split_once("[profile.dev]").unwrap().0.into());
    let edit = |from: &str, to: &str| {
        let file = project.join("src/lib.rs");
        fs::write(&file, fs::read_to_string(&file).unwrap().replace(from, to)).unwrap();
    };
    edit("#[import]", "#[import] document: Import<dyn contracts::Document>, #[import]");
    edit("if ui.button", PANEL);
    cargo(&project, "build");

    let display = Display::start();
    let _dev = display.spawn(building_in(&project, &mut acme(&["dev"])));
    let length = "Made by Acme".len() as u8;
    display.await_pixel(630, 300, [length, 200, 1]);
    edit("200, 1", "200, 2");
    display.await_pixel(630, 300, [length, 200, 2]);
}
