//! The `tabshell` command line, with no window open.

use super::*;

/// A plugin with one tab, and this id and version.
fn versioned(id: &str, version: &str) -> Vec<u8> {
    let mut plugin = Scripted::tab(id, json!([]));
    plugin.manifest["version"] = version.into();
    plugin.build()
}

#[test]
fn without_a_display_the_window_fails_clearly_and_commands_still_work() {
    let home = TestHome::with(&[]);
    // Windows always has a display.
    if cfg!(unix) {
        assert_has(home.error(&[]), "there is no display");
    }
    assert_eq!(home.ok(&["--version"]), format!("tabshell {}\n", env!("CARGO_PKG_VERSION")));
    assert_eq!(home.ok(&["plugins", "dir"]).trim(), home.data("plugins").to_str().unwrap());
    assert_has(home.error(&["--plugins", "nowhere", "inspect"]), "no such folder");
    let unknown = home.run(&["frobnicate"]);
    assert_has(unknown.stderr, "there is no command");
    assert_eq!(unknown.status, Some(2));
}

#[test]
fn the_plugins_flag_overrides_user_plugins_which_override_bundled_ones() {
    let home = TestHome::with(&[]);
    home.write("app/plugins/x.so", versioned("twin", "1"));
    home.put("y", versioned("twin", "2"));
    home.write("extra/z.so", versioned("twin", "3"));
    let extra = home.path("extra");
    let states = |flags: &[&str]| {
        let list = home.json(&[flags, &["plugins", "list", "--json"]].concat());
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
    assert_has(home.ok(&["plugins", "remove", "twin"]), "x.so is used now");
    assert_has(home.error(&["plugins", "remove", "twin"]), "tabshell plugins disable twin");
}

#[test]
fn installing_validates_first_and_updates_in_place() {
    let home = TestHome::with(&[]);
    assert_has(home.error(&["plugins", "install", &home.write("bad.so", "text")]), "not a library");
    assert_has(home.error(&["plugins", "install", "absent.so"]), "no such file");
    assert_eq!(std::fs::read_dir(home.path("home")).unwrap().count(), 0);

    home.put("copied by hand", versioned("notes", "1"));
    assert_has(
        home.ok(&["plugins", "install", &home.write("download.bin", versioned("notes", "2"))]),
        "Updated notes from 1 to 2",
    );
    assert_eq!(std::fs::read_dir(home.data("plugins")).unwrap().count(), 1);
    assert_eq!(home.listed("notes")[0]["version"], "2");
}

#[test]
fn removing_a_plugin_keeps_its_data_unless_purged() {
    let home = TestHome::with(&[]);
    let file = home.write("w.so", Libraries::rust("widgets"));
    // `memo` exits with status 3 when it has no stored memo.
    for (remove, status) in [
        (&["plugins", "remove", "widgets"][..], 0),
        (&["plugins", "remove", "widgets", "--purge"], 3),
    ] {
        home.ok(&["plugins", "install", &file]);
        home.ok(&["memo", "kept"]);
        home.ok(remove);
        assert_eq!(home.data("data/widgets/file").exists(), status == 0);
        home.ok(&["plugins", "install", &file]);
        assert_eq!(home.run(&["memo"]).status, Some(status));
    }
    home.ok(&["plugins", "remove", "widgets"]);
    home.ok(&["plugins", "remove", "widgets", "--purge"]);
    assert!(!home.data("data/widgets").exists());
    assert_has(home.error(&["plugins", "remove", "../../..", "--purge"]), "there is no plugin");
}

#[test]
fn a_plugins_command_is_in_the_help_and_its_stdout_goes_to_the_log() {
    let home = TestHome::with(&["widgets"]);
    assert_has(home.ok(&["--help"]), "Keeps one memo");
    assert_eq!(home.ok(&["memo", "--odd ü"]), "--odd ü");
    assert_has(home.log(), "widgets: printed by the plugin");
    home.ok(&["plugins", "disable", "widgets"]);
    assert_has(home.error(&["memo"]), "the plugin widgets is disabled");
}

#[test]
fn inspect_and_why_give_the_root_cause_of_a_rejection() {
    let home = TestHome::with(&[]);
    home.put("base", Scripted::service("base", "test.base", &[]).build());
    home.put("middle", Scripted::service("middle", "test.middle", &["test.base"]).build());
    home.put("top", Scripted::tab("top", json!([contract("test.middle")])).build());
    home.ok(&["inspect"]);
    let output = home.ok(&["plugins", "disable", "base"]);
    assert_has(&output, "Tabs that go: top.");
    assert_has(&output, "middle/Service, top/Tab");

    let outcome = home.run(&["inspect", "--format", "json"]);
    assert_eq!(outcome.status, Some(1));
    let problem =
        &serde_json::from_str::<serde_json::Value>(&outcome.stdout).unwrap()["problems"][0];
    assert_eq!(problem["took_down"], json!(["middle/Service", "top/Tab"]));
    assert_eq!(problem["remedies"], json!([{"kind": "enable", "plugin": "base"}]));
    let why = home.ok(&["why", "top"]);
    assert_has(
        &why,
        "root cause: middle/Service is rejected: nothing provides test.base@1; base/Service exports it, but the plugin base is disabled",
    );
    assert_has(&why, "remedy: tabshell plugins enable base");
    assert_has(home.error(&["why", "nobody"]), "no plugin or part");
}

#[test]
fn call_invokes_a_service_and_explains_bad_requests() {
    let home = TestHome::with(&[]);
    home.put("peer-a", peer("peer-a", 1, "nobody"));
    assert_eq!(home.json(&["call", "test.peer", "describe"]), "peer-a build 1");
    assert_has(home.error(&["call", "test.peer", "fly"]), "it has: describe, relay");
    assert_has(home.error(&["call", "test.peer", "relay"]), "missing field `route`");
    assert_has(home.error(&["call", "test.peer", "relay", "[1"]), "must be a JSON object");
    assert_has(home.error(&["call", "test.pear", "relay"]), "test.peer");
    home.put("peer-b", peer("peer-b", 2, "nobody"));
    assert_has(home.error(&["call", "test.peer", "describe"]), "choose one with --part");
    assert_eq!(
        home.json(&["call", "test.peer@1", "describe", "--part", "peer-b/Service"]),
        "peer-b build 2"
    );
}

#[test]
fn names_from_plugins_are_escaped_in_every_format() {
    let hostile_name = "a\"]; evil [\\\n\u{1b}[2J";
    let home = TestHome::with(&[]);
    let parts = json!([{"id": "A", "exports": [contract(hostile_name)]}, {"id": "B", "imports": [contract(hostile_name)]}]);
    let mut plugin = Scripted::new("nasty", parts);
    plugin.manifest["version"] = hostile_name.into();
    home.put("nasty", plugin.build());
    for command in [
        &["inspect"][..],
        &["inspect", "--format", "dot"],
        &["inspect", "--format", "json"],
        &["why", "nasty"],
        &["plugins", "list"],
    ] {
        let printed = home.ok(command);
        assert!(
            printed.contains("evil") && !printed.contains('\u{1b}') && !printed.contains("\\\n"),
            "{printed}"
        );
    }
    assert_has(
        home.ok(&["inspect", "--format", "dot"]),
        r#"[label="a\"]; evil [\\\\n\\u{1b}[2J@1", style=solid]"#,
    );
    assert_eq!(home.json(&["inspect", "--format", "json"])["plugins"][0]["version"], hostile_name);
}
