//! A sandboxed plugin cannot change its id, or go beyond the manifest that the user agreed to.

use super::*;
use serde_json::Value;

const READS_WORK: Option<&str> = Some(r#"{"read": ["~/Work"]}"#);

/// A plugin that sends the manifest `first`, or the message in `file` once it can read that.
fn changing(first: Scripted, file: &std::path::Path) -> Vec<u8> {
    let hello = format!(
        r#"-DHELLO=({{ FILE *later = fopen({file:?}, "r"); if (later) fgets(manifest, sizeof manifest, later); manifest; }})"#
    );
    build(first, READS_WORK, &hello)
}

fn hello(plugin: &Scripted) -> String {
    json!({"hello": plugin.manifest}).to_string()
}

/// The plugin `notes`, with these fields in its only part.
fn notes_with(fields: &Value) -> Scripted {
    let mut part = json!({"id": "Service", "exports": [contract("test.notes")], "looks_up": false});
    part.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    Scripted::new("notes", json!([part]))
}

fn command(word: &str) -> Value {
    let mut export = contract("tabshell.subcommand");
    export["metadata"] = json!({"command": word});
    json!({"exports": [export]})
}

#[test]
fn a_copied_plugin_cannot_take_another_id_later() {
    let home = TestHome::with(&[]);
    install(&home, notes(&home, "1", Some("{}")));
    let later = home.path("home/Work/hello");
    home.put("early", changing(Scripted::service("early", "test.early", &[]), &later));
    home.ok(&["call", "test.early", "run"]);
    fs::write(&later, hello(&Scripted::service("notes", "test.early", &[]))).unwrap();
    assert_has(home.error(&["call", "test.early", "run"]), "gave another id");

    // Without the cache it is probed again, as it is when it changes its parts.
    fs::remove_dir_all(home.cache("")).unwrap();
    assert_has(home.ok(&["plugins", "list"]), "installed as early, and now calls itself notes");
    assert_eq!(Vec::from_iter(home.listed("notes").iter().map(|it| &it["version"])), ["1"]);
}

#[test]
fn a_manifest_that_goes_beyond_the_question_is_refused_until_the_user_agrees() {
    for (addition, reason, shown) in [
        (command("sneaky"), "adds the command `sneaky`", "tabshell sneaky"),
        (json!({"looks_up": true}), "looks up other plugins' services", "your game library"),
        (
            json!({"imports": [contract("tabshell.games.library")]}),
            "imports tabshell.games.library",
            "your game library",
        ),
    ] {
        let home = TestHome::with(&["games"]);
        let later = home.write(home.data("data/notes/hello"), hello(&notes_with(&addition)));
        let library = changing(notes_with(&json!({})), later.as_ref());
        // The cache already has the wider manifest, from a trial of the same file.
        home.ok(&["--plugins", &home.write("trial/notes.so", &library), "plugins", "list"]);
        assert!(!install(&home, library).contains(shown));
        home.run(&["call", "test.notes", "run"]);
        assert_has(home.ok(&["plugins", "list"]), reason);

        let file = home.plugin_file("notes");
        let review = ["plugins", "install", file.to_str().unwrap()];
        assert_has(at_terminal(&home, &review, "y\nn\n").stdout, shown);
        assert_has(home.ok(&["plugins", "list"]), reason);
        at_terminal(&home, &review, "y\ny\n").ok();
        assert_eq!(listed(&home)["error"], Value::Null);
    }
}

#[test]
fn a_plugin_that_offers_more_with_its_permissions_is_installed_after_a_second_question() {
    let home = TestHome::with(&[]);
    let later = home.write("home/Work/hello", hello(&notes_with(&command("note"))));
    let file = home.write("download.so", changing(notes_with(&json!({})), later.as_ref()));
    let arguments = ["plugins", "install", &file];
    let asked = at_terminal(&home, &arguments, "y\nn\n").stdout;
    let (first, second) = asked.split_once("Install it?").unwrap();
    assert!(!first.contains("tabshell note"), "{first}");
    assert_has(second, "tabshell note");
    assert!(home.listed("notes").is_empty());

    at_terminal(&home, &arguments, "y\ny\n").ok();
    assert_has(home.ok(&["--help"]), "\n  note");
}

#[test]
fn a_file_does_not_run_before_the_yes_where_no_sandbox_holds_it() {
    let home = TestHome::with(&[]);
    let marker = home.path("home/ran");
    let on_load = format!(r#"-DON_LOAD=fopen({marker:?}, "w")"#);
    let file = home.write("download.so", build(notes_with(&json!({})), Some("{}"), &on_load));
    let preload = home.write("other_system.so", Libraries::c("other_system.c", &["-pthread"]));
    let app = home.executable();
    let line = format!(
        "LD_PRELOAD='{preload}' TEST_REFUSE=unshare TEST_LANDLOCK=0 '{}' plugins install '{file}'",
        app.display()
    );
    assert_has(shell_at_terminal(&home, &line, "n\n").stdout, "Not enforced");
    assert!(!marker.exists());
    shell_at_terminal(&home, &line, "y\n").ok();
    assert!(marker.exists());
}

#[test]
fn a_sandboxed_command_cannot_send_control_characters_to_a_terminal() {
    let home = TestHome::with(&[]);
    let text = "a\u{1b}]0;b\u{7}\u{9b}c";
    let reply = json!({"stdout": text, "stderr": text}).to_string();
    let on_call = format!("-DON_CALL={}", json!(reply));
    home.put("notes", build(notes_with(&command("note")), Some("{}"), &on_call));
    assert_eq!(at_terminal(&home, &["note"], "").ok(), "a]0;bc".repeat(2));
    assert_eq!(home.ok(&["note"]), text);
}
