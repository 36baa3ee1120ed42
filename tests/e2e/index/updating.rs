//! Updates, pins and withdrawn versions.

use super::*;

#[test]
fn an_update_is_installed_unless_the_plugin_is_pinned() {
    let (index, home) = with_notes_installed();
    index.server.take_traffic();
    assert_has(home.ok(&["plugins", "update"]), "no updates");
    let (requests, bytes) = index.server.take_traffic();
    assert_eq!(requests, ["index.json.sig"]);
    assert!(bytes < 2000, "{bytes}");

    index.publish(notes("1.10.0", NO_PERMISSIONS), &[]);
    index.publish(notes("1.9.0", NO_PERMISSIONS), &[]);
    home.ok(&["plugins", "pin", "notes"]);
    assert_has(home.ok(&["plugins", "update", "--yes"]), "pinned");
    home.ok(&["plugins", "unpin", "notes"]);
    fs::remove_dir_all(home.cache("indexes")).unwrap();
    assert_has(home.ok(&["plugins", "update", "notes"]), "from 1.0.0 to 1.10.0");
}

#[test]
fn new_permissions_or_another_authors_key_wait_for_a_yes() {
    let (index, home) = with_notes_installed();
    index.new_key("author", "");
    for (new, options, reason) in [
        ("2.0.0", &[][..], "New: Use the network"),
        ("3.0.0", &["--key", "author"], "key has changed"),
        ("4.0.0", &["--key", "spare"], "key has changed"),
        ("5.0.0", &[], "to no key"),
    ] {
        let old = version(&home, "notes");
        index.publish(notes(new, NETWORK), options);
        let outcome = home.run(&["plugins", "update"]);
        assert_has(&outcome.stderr, reason);
        assert_has(outcome.ok(), &format!("Skipped notes {new}"));
        assert_eq!(version(&home, "notes"), old);
        home.ok(&["plugins", "update", "--yes"]);
        assert_eq!(version(&home, "notes"), new);
    }
}

#[test]
fn an_update_that_fails_to_start_is_rolled_back_with_its_state() {
    let index = TestIndex::new("Main");
    let counter = |version| patched(Libraries::c("counter.c", &[]), "1.0.0", version);
    let home = index.user();
    let add = |amount| home.json(&["call", "example.counter", "add", amount]);
    for version in ["1.0.0", "1.1.0"] {
        index.publish(counter(version), &[]);
        home.ok(&["plugins", "install", "counter", "--yes"]);
        add(r#"{"amount": 5}"#);
    }
    let parts = json!([{"id": "Crasher", "exports": [contract("example.counter")]}]);
    index.publish(build(Scripted::new("counter", parts), "2.0.0", NO_PERMISSIONS), &[]);

    let error = home.error(&["plugins", "update"]);
    assert_has(&error, "counter 2.0.0 failed to start");
    assert_has(&error, "back to 1.1.0");
    assert_eq!(add(r#"{"amount": 0}"#), 10);
    assert_has(home.ok(&["plugins", "rollback", "counter"]), "back to 1.0.0");
    assert_eq!(home.json(&["plugins", "search", "--json"])[0]["installed"], "1.0.0");
}

#[test]
fn a_withdrawn_version_is_warned_about_and_a_harmful_one_is_disabled() {
    let (index, home) = with_notes_installed();
    let state = || home.listed("notes")[0]["state"].clone();
    index.change("withdraw", &["notes@1.0.0", "--reason", "It loses notes"]);
    assert_has(home.run(&["plugins", "update"]).stderr, "withdrawn: It loses notes");
    assert_eq!(state(), "ready");
    assert_has(index.user().error(&["plugins", "install", "notes@1.0.0", "--yes"]), "withdrawn");

    index.change("withdraw", &["notes@1.0.0", "--reason", "It steals notes", "--harmful"]);
    assert_has(home.run(&["plugins", "update"]).stderr, "notes was disabled");
    assert_eq!(state(), "disabled");
    home.ok(&["plugins", "enable", "notes"]);
    home.ok(&["plugins", "update"]);
    assert_eq!(state(), "ready");
}

#[test]
fn an_expired_index_warns_and_asks() {
    let (index, home) = with_notes_installed();
    index.publish(notes("1.1.0", NO_PERMISSIONS), &[]);
    index.change("renew", &["--days", "0"]);
    let outcome = home.run(&["plugins", "update"]);
    assert_has(&outcome.stderr, "The index Main expired");
    assert_has(outcome.ok(), "Skipped notes 1.1.0");
    assert_has(home.error(&["plugins", "install", "notes"]), "expired");
    index.change("renew", &[]);
    assert_has(home.ok(&["plugins", "update"]), "Updated notes");
}

#[test]
fn a_rollback_to_a_harmful_version_warns_and_disables_it() {
    let (index, home) = with_notes_installed();
    index.publish(notes("1.1.0", NO_PERMISSIONS), &[]);
    home.ok(&["plugins", "update"]);
    index.change("withdraw", &["notes@1.0.0", "--reason", "It is bad", "--harmful"]);
    index.change("withdraw", &["notes@1.0.0", "--reason", "It steals notes"]);
    home.ok(&["plugins", "update"]);
    assert_has(home.ok(&["plugins", "rollback", "notes"]), "as harmful: It steals notes");
    assert_eq!(home.listed("notes")[0]["state"], "disabled");
}

#[test]
fn an_update_that_drops_a_required_export_waits_for_a_yes() {
    let (index, home) = with_notes_installed();
    home.put("reader", Scripted::service("reader", "test.reader", &["test.notes"]).build());
    index.publish(notes("1.1.0", NO_PERMISSIONS), &[]);
    assert_has(home.ok(&["plugins", "update"]), "Updated notes");
    index.publish(build(Scripted::service("notes", "test.new", &[]), "2.0.0", NO_PERMISSIONS), &[]);
    let outcome = home.run(&["plugins", "update"]);
    assert_has(&outcome.stderr, "no longer provides test.notes@1, so reader would stop working");
    assert_has(outcome.ok(), "Skipped notes 2.0.0");
    assert_has(home.ok(&["plugins", "update", "--yes"]), "Updated notes");
}

#[test]
fn a_disabled_plugin_is_updated_without_being_started() {
    let (index, home) = with_notes_installed();
    home.ok(&["plugins", "disable", "notes"]);
    let parts = json!([{"id": "Crasher", "exports": [contract("test.notes")]}]);
    index.publish(build(Scripted::new("notes", parts), "2.0.0", NO_PERMISSIONS), &[]);
    assert_has(home.ok(&["plugins", "update"]), "not checked that notes starts");
    assert_has(home.ok(&["plugins", "rollback", "notes"]), "back to 1.0.0");
}

#[test]
fn only_a_prerelease_is_followed_by_prereleases() {
    let (index, home) = with_notes_installed();
    index.publish(notes("2.0.0-beta.1", NO_PERMISSIONS), &[]);
    assert_has(home.ok(&["plugins", "update"]), "no updates");
    home.ok(&["plugins", "install", "notes@2.0.0-beta.1"]);
    for (new, verb) in
        [("2.0.0-beta.2", "update"), ("2.0.0-beta.3", "install"), ("2.0.0", "update")]
    {
        index.publish(notes(new, NO_PERMISSIONS), &[]);
        home.ok(&["plugins", verb, "notes"]);
        assert_eq!(version(&home, "notes"), new);
    }
}
