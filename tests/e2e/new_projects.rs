//! The kinds of project that `tabshell new` makes, and updating their SDK.

use super::*;
use std::{collections::BTreeSet, fs, path::Path};

/// The versions of egui that the project's build and tests compile.
fn eguis(project: &Project) -> BTreeSet<String> {
    let tree = project.cargo("tree --edges=normal,build,dev --prefix=none");
    for unwanted in ["stacker ", "psm "] {
        assert!(!tree.lines().any(|line| line.starts_with(unwanted)), "{tree}");
    }
    let versions = tree.lines().filter_map(|line| line.strip_prefix("egui v"));
    versions.map(|version| version.rsplit_once('.').unwrap().0.into()).collect()
}

#[test]
#[ignore = "it compiles the SDK again; `cargo xtask test-slow` runs it"]
fn a_service_has_no_egui_and_packs_small() {
    let home = TestHome::with(&[]);
    let project = Project::with_flags(&home, "greeter", &["--service"]);
    assert_eq!(eguis(&project), [].into());
    assert_has(project.cargo("test"), "1 passed");
    Outcome::of(project.within(&mut home.command(&["pack", "--target", "linux"]))).ok();
    let package = project.path("greeter.tabshell");
    assert!(package.metadata().unwrap().len() < 1_500_000);
    home.ok(&["plugins", "install", package.to_str().unwrap()]);
    assert_eq!(home.ok(&["greeter", "Ada"]), "Hello, Ada\n");
}

#[test]
#[ignore = "it compiles the SDK again; `cargo xtask test-slow` runs it"]
fn each_template_passes_its_test_and_serves_a_bundled_tab() {
    let home = TestHome::with(&["home", "games", "wishlist"]);
    for template in ["game-source", "price-source", "home-card"] {
        let project = Project::with_flags(&home, template, &["--template", template]);
        assert_eq!(eguis(&project), [].into());
        assert_has(project.cargo("test"), "1 passed");
        project.cargo("build");
        home.ok(&["plugins", "install", &project.library()]);
    }
    assert_has(home.ok(&["games", "list"]), "Example Game");
    home.ok(&["wishlist", "add", "Example Game"]);
    home.ok(&["wishlist", "settings", "--prices", "on", "--country", "DE", "--disable", "Steam"]);
    home.ok(&["wishlist", "check"]);
    assert_has(home.ok(&["wishlist", "list", "--json"]), "9.99");
    let mut window = Window::open(&home);
    window.see("Home card");
}

#[test]
#[ignore = "it compiles the SDK again; `cargo xtask test-slow` runs it"]
fn a_second_project_compiles_only_itself_and_is_not_mistaken_for_one_of_its_name() {
    let home = TestHome::with(&[]);
    let twins = [(); 2].map(|()| Project::with_flags(&home, "twin", &[]));
    twins[1].edit("src/lib.rs", r#"name = "Twin""#, r#"name = "The other twin""#);
    twins[0].cargo("build");
    let messages = twins[1].cargo("build --message-format=json");
    let compiled =
        Vec::from_iter(messages.lines().filter(|line| line.contains(r#""fresh":false"#)));
    assert_eq!(compiled.len(), 1, "{compiled:#?}");

    let is_other = |project: &Project| {
        project.cargo("build");
        String::from_utf8_lossy(&fs::read(project.library()).unwrap()).contains("The other twin")
    };
    assert_eq!(twins.each_ref().map(is_other), [false, true]);
}

#[test]
#[ignore = "it checks egui 0.37 again; `cargo xtask test-slow` runs it"]
fn a_project_from_a_release_keeps_its_egui_and_compiles_with_this_sdk() {
    let home = TestHome::with(&[]);
    for release in ["4341395", "957a8b8"] {
        let project = Project::with_flags(&home, "released", &[]);
        fs::remove_dir_all(project.path(".cargo")).unwrap();
        let templates = Path::new(env!("CARGO_MANIFEST_DIR")).join("released").join(release);
        for (from, to) in [("Cargo.toml.in", "Cargo.toml"), ("lib.rs", "src/lib.rs")] {
            let text = fs::read_to_string(templates.join("template").join(from)).unwrap();
            let text = text.replace("{{name}}", "released").replace("{{title}}", "Released");
            fs::write(project.path(to), text.replace("# tab-contracts", "tab-contracts")).unwrap();
        }
        assert_eq!(eguis(&project), ["0.37".into()].into());
        // Nothing runs, so the template's optimisation would only slow the build scripts down.
        let check = r#"check --config=profile.dev.package."*".opt-level=0"#;
        project.cargo(check);

        // The released SDKs had no default features, so this setting changed nothing.
        project.edit("Cargo.toml", r#"/tab-sdk""#, r#"/tab-sdk", default-features = false"#);
        project.cargo(check);
    }
}

#[test]
#[ignore = "cargo reads its registry; `cargo xtask test-slow` runs it"]
fn a_tab_has_only_the_egui_that_was_chosen() {
    let home = TestHome::with(&[]);
    for (flags, version) in [(&[][..], "0.38"), (&["--egui", "0.37"], "0.37")] {
        let project = Project::with_flags(&home, "chooser", flags);
        project.edit("Cargo.toml", "# tab-contracts", "tab-contracts");
        project.cargo("add egui egui_extras egui_kittest egui_plot");
        assert_eq!(eguis(&project), [version.into()].into());
    }
}

#[test]
fn new_names_the_choices_for_a_wrong_template_or_egui() {
    let home = TestHome::with(&[]);
    let names = "game-source, price-source, home-card";
    assert_has(home.ok(&["new", "--help"]), names);
    assert_has(home.error(&["new", "a", "--template", "absent"]), names);
    assert_has(home.run(&["new", "a", "--egui", "0.1"]).stderr, "0.38, 0.37");
    assert_has(home.run(&["new", "a", "--service", "--egui", "0.37"]).stderr, "cannot be used");
    assert!(!home.path("home/a").exists());
}

#[test]
fn update_replaces_only_the_sdk_keeps_the_old_copy_and_refuses_to_downgrade() {
    let home = TestHome::with(&[]);
    let project = Project::new(&home);
    let update =
        || Outcome::of(home.command(&["new", "--update"]).current_dir(project.path("src")));
    let read = |file: &str| fs::read_to_string(project.path(file)).unwrap();
    assert_has(update().ok(), "already");

    let sdk_source = "tabshell-sdk/tab-sdk/src/lib.rs";
    let current = read(sdk_source);
    let own_files = ["Cargo.toml", "Cargo.lock", "src/lib.rs"];
    for file in own_files.into_iter().chain([sdk_source, "tabshell-sdk/removed.rs"]) {
        fs::write(project.path(file), "edited").unwrap();
    }
    let printed = update().ok();
    assert_eq!(read(sdk_source), current);
    assert!(!project.path("tabshell-sdk/removed.rs").exists());
    assert_eq!(own_files.map(read), ["edited"; 3]);
    let backup = printed.split_once("copy is in ").unwrap().1.trim();
    assert_eq!(read(&format!("{backup}/tab-sdk/src/lib.rs")), "edited");

    let version = concat!("version = \"", env!("CARGO_PKG_VERSION"), "+");
    project.edit("tabshell-sdk/Cargo.toml", version, "version = \"99.0.0+");
    assert_has(update().stderr, "SDK 99.0.0, which is newer");
    fs::remove_dir_all(project.path("tabshell-sdk")).unwrap();
    assert_has(update().stderr, "has no copy of the SDK");
}
