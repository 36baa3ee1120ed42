use super::*;

fn versioned(id: &str, version: &str) -> Vec<u8> {
    let mut plugin = Scripted::tab(id, json!([]));
    plugin.manifest["version"] = version.into();
    plugin.build()
}

#[test]
fn with_no_display_it_says_so_and_the_commands_work() {
    let sandbox = Sandbox::with(&[]);
    // Windows always has one.
    if cfg!(unix) {
        assert_has(sandbox.error(&[]), "there is no display");
    }
    assert_eq!(sandbox.ok(&["--version"]), format!("tabshell {}\n", env!("CARGO_PKG_VERSION")));
    assert_eq!(sandbox.ok(&["plugins", "dir"]).trim(), sandbox.data("plugins").to_str().unwrap());
    assert_has(sandbox.error(&["--plugins", "nowhere", "inspect"]), "no such folder");
    let unknown = sandbox.run(&["frobnicate"]);
    assert_has(unknown.stderr, "there is no command");
    assert_eq!(unknown.status, Some(2));
}

#[test]
fn the_command_line_beats_the_user_who_beats_the_bundle() {
    let sandbox = Sandbox::with(&[]);
    sandbox.write("app/plugins/x.so", versioned("twin", "1"));
    sandbox.put("y", versioned("twin", "2"));
    sandbox.write("extra/z.so", versioned("twin", "3"));
    let extra = sandbox.path("extra");
    let states = |flags: &[&str]| {
        let list = sandbox.json(&[flags, &["plugins", "list", "--json"]].concat());
        list.as_array()
            .unwrap()
            .iter()
            .map(|plugin| format!("{} {}", plugin["version"], plugin["state"]).replace('"', ""))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        states(&["--plugins", extra.to_str().unwrap()]),
        ["3 ready", "2 shadowed", "1 shadowed"]
    );
    assert_eq!(states(&[]), ["2 ready", "1 shadowed"]);
    assert_eq!(states(&["--safe-mode", "--plugins", extra.to_str().unwrap()]), ["1 ready"]);
    assert_has(sandbox.ok(&["plugins", "remove", "twin"]), "x.so is used now");
    assert_has(sandbox.error(&["plugins", "remove", "twin"]), "tabshell plugins disable twin");
}

#[test]
fn installing_validates_first_and_updates_in_place() {
    let sandbox = Sandbox::with(&[]);
    assert_has(
        sandbox.error(&["plugins", "install", &sandbox.write("bad.so", "text")]),
        "not a library",
    );
    assert_has(sandbox.error(&["plugins", "install", "absent.so"]), "no such file");
    assert_eq!(std::fs::read_dir(sandbox.path("home")).unwrap().count(), 0);

    sandbox.put("copied by hand", versioned("notes", "1"));
    assert_has(
        sandbox.ok(&[
            "plugins",
            "install",
            &sandbox.write("download.bin", versioned("notes", "2")),
        ]),
        "Updated notes from 1 to 2",
    );
    assert_eq!(std::fs::read_dir(sandbox.data("plugins")).unwrap().count(), 1);
    assert_eq!(sandbox.listed("notes")[0]["version"], "2");
}

#[test]
fn removing_keeps_the_data_unless_asked() {
    let sandbox = Sandbox::with(&[]);
    let file = sandbox.write("w.so", Libraries::rust("widgets"));
    for (remove, status) in [
        (&["plugins", "remove", "widgets"][..], 0),
        (&["plugins", "remove", "widgets", "--purge"], 3),
    ] {
        sandbox.ok(&["plugins", "install", &file]);
        sandbox.ok(&["memo", "kept"]);
        sandbox.ok(remove);
        assert_eq!(sandbox.data("data/widgets/file").exists(), status == 0);
        sandbox.ok(&["plugins", "install", &file]);
        assert_eq!(sandbox.run(&["memo"]).status, Some(status));
    }
    sandbox.ok(&["plugins", "remove", "widgets"]);
    sandbox.ok(&["plugins", "remove", "widgets", "--purge"]);
    assert!(!sandbox.data("data/widgets").exists());
    assert_has(sandbox.error(&["plugins", "remove", "../../..", "--purge"]), "there is no plugin");
}

#[test]
fn a_plugins_command_is_in_the_help_and_its_prints_go_to_the_log() {
    let sandbox = Sandbox::with(&["widgets"]);
    assert_has(sandbox.ok(&["--help"]), "Keeps one memo");
    assert_eq!(sandbox.ok(&["memo", "--odd ü"]), "--odd ü");
    assert_has(sandbox.log(), "widgets: printed by the plugin");
    sandbox.ok(&["plugins", "disable", "widgets"]);
    assert_has(sandbox.error(&["memo"]), "the plugin widgets is disabled");
}

#[test]
fn inspect_and_why_explain_a_rejection_from_its_root() {
    let sandbox = Sandbox::with(&[]);
    sandbox.put("base", Scripted::service("base", "test.base", &[]).build());
    sandbox.put("middle", Scripted::service("middle", "test.middle", &["test.base"]).build());
    sandbox.put("top", Scripted::tab("top", json!([contract("test.middle")])).build());
    sandbox.ok(&["inspect"]);
    let said = sandbox.ok(&["plugins", "disable", "base"]);
    assert_has(&said, "Tabs that go: top.");
    assert_has(&said, "middle/Service, top/Tab");

    let outcome = sandbox.run(&["inspect", "--format", "json"]);
    assert_eq!(outcome.status, Some(1));
    let problem =
        &serde_json::from_str::<serde_json::Value>(&outcome.stdout).unwrap()["problems"][0];
    assert_eq!(problem["took_down"], json!(["middle/Service", "top/Tab"]));
    assert_eq!(problem["remedies"], json!([{"kind": "enable", "plugin": "base"}]));
    let why = sandbox.ok(&["why", "top"]);
    assert_has(
        &why,
        "root cause: middle/Service is rejected: nothing provides test.base@1; base/Service exports it, but the plugin base is disabled",
    );
    assert_has(&why, "remedy: tabshell plugins enable base");
    assert_has(sandbox.error(&["why", "nobody"]), "no plugin or part");
}

#[test]
fn call_reaches_a_service_and_names_what_is_wrong() {
    let sandbox = Sandbox::with(&[]);
    sandbox.put("peer-a", peer("peer-a", 1, "nobody"));
    assert_eq!(sandbox.json(&["call", "test.peer", "describe"]), "peer-a build 1");
    assert_has(sandbox.error(&["call", "test.peer", "fly"]), "it has: describe, relay");
    assert_has(sandbox.error(&["call", "test.peer", "relay"]), "missing field `route`");
    assert_has(sandbox.error(&["call", "test.peer", "relay", "[1"]), "must be a JSON object");
    assert_has(sandbox.error(&["call", "test.pear", "relay"]), "test.peer");
    sandbox.put("peer-b", peer("peer-b", 2, "nobody"));
    assert_has(sandbox.error(&["call", "test.peer", "describe"]), "choose one with --part");
    assert_eq!(
        sandbox.json(&["call", "test.peer@1", "describe", "--part", "peer-b/Service"]),
        "peer-b build 2"
    );
}

#[test]
fn names_from_plugins_are_escaped_in_every_format() {
    let nasty = "a\"]; evil [\\\n\u{1b}[2J";
    let sandbox = Sandbox::with(&[]);
    let parts = json!([{"id": "A", "exports": [contract(nasty)]}, {"id": "B", "imports": [contract(nasty)]}]);
    let mut plugin = Scripted::new("nasty", parts);
    plugin.manifest["version"] = nasty.into();
    sandbox.put("nasty", plugin.build());
    for command in [
        &["inspect"][..],
        &["inspect", "--format", "dot"],
        &["inspect", "--format", "json"],
        &["why", "nasty"],
        &["plugins", "list"],
    ] {
        let printed = sandbox.ok(command);
        assert!(
            printed.contains("evil") && !printed.contains('\u{1b}') && !printed.contains("\\\n"),
            "{printed}"
        );
    }
    assert_has(
        sandbox.ok(&["inspect", "--format", "dot"]),
        r#"[label="a\"]; evil [\\\\n\\u{1b}[2J@1", style=solid]"#,
    );
    assert_eq!(sandbox.json(&["inspect", "--format", "json"])["plugins"][0]["version"], nasty);
}
