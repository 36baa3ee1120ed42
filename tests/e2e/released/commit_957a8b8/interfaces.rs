//! The JSON that describes plugins and parts, and the SDK's Cargo features.

use super::home;
use crate::released::{compare::assert_contains, recording::SECOND};
use serde_json::{Value, json};
use tabshell_tests::TestHome;

const HAS_RECORDED_BINARIES: bool = cfg!(all(target_os = "linux", target_arch = "x86_64"));
/// Prose, and what depends on the machine or on the version.
const VARIABLE_KEYS: [&str; 9] = [
    "path",
    "description",
    "error",
    "text",
    "about",
    "version",
    "confined",
    "importers",
    "bound_to",
];

fn home_with_every_plugin() -> TestHome {
    let bundled = ["home", "games", "wishlist", "widgets", "clock_provider", "clock_consumer"];
    let test_home = home::with_installed_plugins(&bundled);
    test_home.write("app/plugins/broken.so", "text\n");
    test_home
}

/// Takes out the entries of plugins whose recorded binaries do not run on this system.
fn retain_runnable(entries: &mut Value, id_key: &str) {
    entries.as_array_mut().unwrap().retain(|entry| {
        HAS_RECORDED_BINARIES
            || !["arcade", "counter", "kiosk"].iter().any(|id| entry[id_key] == *id)
    });
}

#[test]
fn the_list_of_plugins_keeps_every_field() {
    let new = home_with_every_plugin().json(&["plugins", "list", "--json"]);
    let mut old = SECOND.json("output/plugins-list.json");
    retain_runnable(&mut old, "id");
    assert_contains("output/plugins-list.json", &new, &old, &VARIABLE_KEYS);
}

#[test]
fn the_composition_keeps_every_field() {
    let printed = home_with_every_plugin().run(&["inspect", "--format", "json"]).stdout;
    let mut old = SECOND.json("output/inspect.json");
    retain_runnable(&mut old["plugins"], "id");
    retain_runnable(&mut old["parts"], "plugin");

    // The bundled tabs may divide their work among other parts. But the layout names their tabs,
    // and the library names its sources, so those ids must stay.
    let stored_contracts = ["tabshell.tab", "tabshell.games.source"];
    old["parts"].as_array_mut().unwrap().retain_mut(|part| {
        if !["home", "games", "wishlist"].iter().any(|id| part["plugin"] == *id) {
            return true;
        }
        let exports = part["exports"].as_array().unwrap();
        let is_stored = exports
            .iter()
            .any(|export| stored_contracts.iter().any(|id| export["contract"]["id"] == *id));
        *part = json!({"id": part["id"]});
        is_stored
    });
    let new = serde_json::from_str(&printed).unwrap();
    assert_contains("output/inspect.json", &new, &old, &VARIABLE_KEYS);
}

/// The workspace turns these features on anyway, so the released sources would not miss their names.
#[test]
fn the_sdk_keeps_its_features() {
    let manifest = include_str!("../../../../tab-sdk/Cargo.toml");
    let (_, rest) = manifest.split_once("[features]").unwrap();
    let features = rest.split("\n[").next().unwrap();
    for feature in ["log", "memory", "testing"] {
        assert!(features.contains(&format!("\n{feature} = ")), "tab-sdk has no feature {feature}");
    }
}

#[cfg(not(all(target_os = "linux", target_arch = "x86_64")))]
#[test]
fn a_package_for_another_system_is_read_and_refused() {
    let package = SECOND.path("packages/kiosk.tabshell");
    let error = TestHome::with(&[]).error(&["plugins", "install", package.to_str().unwrap()]);
    tabshell_tests::assert_has(error, "linux-x86_64");
}
