//! Publishing an index, and installing and updating plugins from it.

mod dishonest_servers;
mod installing;
mod pages;
mod publishing;
mod updating;

use super::*;
use std::fs;

const NO_PERMISSIONS: &str = "{}";
const NETWORK: &str = r#"{"network": true}"#;

/// Builds `plugin` with this version and this declaration of permissions.
fn build(mut plugin: Scripted, version: &str, declaration: &str) -> Vec<u8> {
    plugin.manifest["version"] = version.into();
    let symbol = "const char tabshell_permissions_v1_scripted[]";
    plugin.build_with(&[&format!("-DDECLARATION={symbol} = {declaration:?}")])
}

/// The plugin `notes`, which exports `test.notes`.
fn notes(version: &str, declaration: &str) -> Vec<u8> {
    build(Scripted::service("notes", "test.notes", &[]), version, declaration)
}

/// An index with `notes` 1.0.0, and a user who has installed that.
fn with_notes_installed() -> (TestIndex, TestHome) {
    let index = TestIndex::new("Main");
    index.publish(notes("1.0.0", NO_PERMISSIONS), &[]);
    let home = index.user();
    home.ok(&["plugins", "install", "notes", "--yes"]);
    (index, home)
}

/// The plugin's version, or an empty string if it is not installed.
fn version(home: &TestHome, id: &str) -> String {
    home.listed(id).first().and_then(|it| it["version"].as_str()).unwrap_or_default().into()
}
