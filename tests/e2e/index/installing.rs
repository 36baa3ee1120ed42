//! Sources, searching, and installing with dependencies.

use super::*;

#[test]
fn a_plugin_is_found_and_installed_only_with_a_yes() {
    let index = TestIndex::new("Main");
    let mut plugin = Scripted::service("notes", "test.notes", &[]);
    plugin.manifest["description"] = "Keeps \u{1b}[2J your thoughts".into();
    index.publish(build(plugin, "1.0.0", NETWORK), &[]);
    index.publish(notes("0.9.0", NO_PERMISSIONS), &[]);
    let home = TestHome::with(&[]);
    assert_has(home.error(&["plugins", "install", "notes"]), "plugins source add");
    home.ok(&["plugins", "source", "add", &index.link]);
    assert_has(home.ok(&["plugins", "source", "list"]), &index.link);
    assert_has(home.ok(&["plugins", "search", "THOUGHTS"]), r"Keeps \u{1b}[2J");
    assert_eq!(home.json(&["plugins", "search", "nothing", "--json"]), json!([]));

    let refusal = home.error(&["plugins", "install", "notes"]);
    assert_has(&refusal, "Use the network");
    assert_has(&refusal, "--yes");
    assert_eq!(version(&home, "notes"), "");
    home.ok(&["plugins", "install", "notes@0.9.0", "--yes"]);
    home.ok(&["call", "test.notes", "anything"]);
    let found = &home.json(&["plugins", "search", "--json"])[0];
    assert_eq!([&found["version"], &found["installed"]], ["1.0.0", "0.9.0"]);
    assert_has(home.error(&["plugins", "install", "notes@3"]), "it has 1.0.0, 0.9.0");

    home.ok(&["plugins", "source", "remove", "Main"]);
    assert_eq!(home.json(&["plugins", "search", "--json"]), json!([]));
    assert_eq!(version(&home, "notes"), "0.9.0");
}

#[test]
fn a_file_wins_over_an_id_and_a_folder_can_be_a_source() {
    let index = TestIndex::new("Main");
    index.publish(notes("1.0.0", NO_PERMISSIONS), &[]);
    index.publish(build(Scripted::tab("other", json!([])), "1.0.0", NO_PERMISSIONS), &[]);
    let home = TestHome::with(&[]);
    let fingerprint = index.link.split_once('#').unwrap().1;
    home.ok(&["plugins", "source", "add", &format!("{}#{fingerprint}", index.path("").display())]);
    home.write("home/notes", notes("7.0.0", NO_PERMISSIONS));
    for id in ["notes", "other"] {
        home.ok(&["plugins", "install", id, "--yes"]);
    }
    assert_eq!([version(&home, "notes"), version(&home, "other")], ["7.0.0", "1.0.0"]);
    assert_eq!(index.server.take_traffic().0, [""; 0]);
}

#[test]
fn dependencies_are_installed_all_or_not_at_all() {
    let index = TestIndex::new("Main");
    for (id, imports) in [("app", &["test.middle"][..]), ("base", &[]), ("middle", &["test.base"])]
    {
        let plugin = Scripted::service(id, &format!("test.{id}"), imports);
        index.publish(build(plugin, "1.0.0", NO_PERMISSIONS), &[]);
    }
    let home = index.user();
    let versions = || ["app", "middle", "base"].map(|id| version(&home, id));
    let app = index.read()["plugins"][0]["versions"][0]["package"]["sha256"].clone();
    index.server.misbehave(app.as_str().unwrap(), Misbehaviour::HangUp);
    assert_has(home.error(&["plugins", "install", "app", "--yes"]), "cannot fetch packages/");
    assert_eq!(versions(), ["", "", ""]);

    // This time the last step fails, after the others have been installed.
    index.server.behave();
    home.write(home.data("plugins/app.tabshell/in the way"), "");
    assert_has(home.error(&["plugins", "install", "app", "--yes"]), "base was not installed");
    fs::remove_dir_all(home.data("plugins/app.tabshell")).unwrap();
    assert_eq!(versions(), ["", "", ""]);

    assert_has(home.ok(&["plugins", "install", "app", "--yes"]), "needed for test.base@1");
    home.ok(&["call", "test.app", "anything"]);
}

#[test]
fn a_plugin_that_cannot_run_here_is_shown_with_the_reason() {
    let index = TestIndex::new("Main");
    index.publish(notes("1.0.0", NO_PERMISSIONS), &[]);
    let home = index.user();
    for (systems, reason) in [
        (json!({"plan9-mips": {"protocol": 1}}), "only for plan9-mips"),
        (json!({tab_index::this_system(): {"protocol": 2}}), "needs a newer version"),
    ] {
        index.rewrite(|index| index["plugins"][0]["versions"][0]["systems"] = systems);
        assert_has(home.ok(&["plugins", "search", "notes"]), reason);
        assert_has(home.error(&["plugins", "install", "notes", "--yes"]), reason);
    }
}

#[test]
fn offline_the_last_index_still_answers() {
    let index = TestIndex::new("Main");
    index.publish(notes("1.0.0", NO_PERMISSIONS), &[]);
    let home = TestHome::with(&[]);
    // Later commands have the tests' usual proxy, which refuses connections.
    let link = index.link.replace(&index.server.url, "http://index.invalid/");
    let mut add = home.command(&["plugins", "source", "add", &link]);
    Outcome::of(add.env("http_proxy", &index.server.url)).ok();
    let outcome = home.run(&["plugins", "search", "notes"]);
    assert_has(&outcome.stderr, "Using the last copy");
    assert_has(outcome.ok(), "notes 1.0.0");
    assert_has(home.error(&["plugins", "update"]), "cannot fetch index.json.sig");
}

#[test]
fn a_proxy_is_used_and_named_when_it_fails() {
    let index = TestIndex::new("Main");
    let home = TestHome::with(&[]);
    // Only the proxy is contacted, so this name is never looked up.
    let link = index.link.replace(&index.server.url, "http://index.invalid/");
    let add = ["plugins", "source", "add", &link];
    assert_has(home.error(&add), "the connection to the proxy 127.0.0.1");
    let with_proxy = |variable| Outcome::of(home.command(&add).env(variable, &index.server.url));
    for variable in ["https_proxy", "ALL_PROXY"] {
        assert_has(with_proxy(variable).stderr, "the connection to the proxy");
    }
    with_proxy("http_proxy").ok();
}

#[test]
fn https_uses_the_systems_certificates() {
    let index = TestIndex::new("Main");
    let (_server, url) = https_server(&index.path(""));
    let home = TestHome::with(&[]);
    let add = ["plugins", "source", "add", &index.link.replace(&index.server.url, &url)];
    assert_has(home.error(&add), "the TLS handshake with localhost failed");
    Outcome::of(home.command(&add).env("SSL_CERT_FILE", index.path("certificate.pem"))).ok();
}

#[test]
fn the_installed_set_is_restored_on_another_machine() {
    let (index, home) = with_notes_installed();
    home.ok(&["plugins", "pin", "notes"]);
    home.put("local", Scripted::tab("local", json!([])).build());
    let file = home.write("set.json", "");
    assert_has(home.ok(&["plugins", "save", &file]), "local is left out");
    index.publish(notes("1.1.0", NO_PERMISSIONS), &[]);

    let other = TestHome::with(&[]);
    index.server.take_traffic();
    assert_has(other.error(&["plugins", "restore", &file]), "--yes");
    assert_eq!(index.server.take_traffic().0, [""; 0]);
    other.ok(&["plugins", "restore", &file, "--yes"]);
    assert_has(other.ok(&["plugins", "update"]), "pinned");
    assert_eq!(version(&other, "notes"), "1.0.0");
    other.write(&file, r#"{"format": 2}"#);
    assert_has(other.error(&["plugins", "restore", &file]), "newer format");
}

#[test]
fn a_damaged_or_newer_list_of_sources_is_never_overwritten() {
    let (index, home) = with_notes_installed();
    for (contents, reason) in [("{", "damaged"), (r#"{"format": 2, "data": 0}"#, "newer")] {
        home.write(home.data("indexes.json"), contents);
        assert_has(home.error(&["plugins", "source", "add", &index.link]), reason);
        assert_eq!(fs::read_to_string(home.data("indexes.json")).unwrap(), contents);
        assert_eq!(version(&home, "notes"), "1.0.0");
    }
}

#[test]
fn a_restored_plugin_keeps_its_restrictions() {
    let index = TestIndex::new("Main");
    index.publish(notes("1.0.0", NETWORK), &[]);
    index.publish(Scripted::tab("unconfined", json!([])).build(), &[]);
    let home = index.user();
    home.ok(&["plugins", "install", "unconfined", "--confine", "--yes"]);
    home.ok(&["plugins", "install", "notes", "--yes"]);
    home.ok(&["plugins", "revoke", "notes", "network"]);
    let file = home.write("set.json", "");
    home.ok(&["plugins", "save", &file]);

    let other = TestHome::with(&[]);
    assert!(!other.ok(&["plugins", "restore", &file, "--yes"]).contains("Full access"));
    for id in ["notes", "unconfined"] {
        let permissions = ["plugins", "permissions", id];
        assert_eq!(other.ok(&permissions), home.ok(&permissions));
    }
}

#[test]
fn a_rust_type_within_a_plugin_is_not_shown_as_shared_data() {
    let index = TestIndex::new("Main");
    let reader = Scripted::service("reader", "test.reader", &["store::Inner", "test.store"]);
    index.publish(build(reader, "1.0.0", NO_PERMISSIONS), &[]);
    let home = index.user();
    let exports = [contract("store::Inner"), contract("test.store")];
    home.put("store", Scripted::new("store", json!([{"id": "Store", "exports": exports}])).build());
    let consent = home.error(&["plugins", "install", "reader"]);
    assert_has(&consent, "its service test.store");
    assert!(!consent.contains("Inner"), "{consent}");
}
