//! Tests of the whole crate. Their keys come from the real `ssh-keygen`.

mod catalog;
#[cfg(unix)] // Wine has no `ssh-keygen`.
mod openssh;
mod parsing;
#[cfg(unix)]
mod trust;

use crate::*;
use serde_json::{Value, json};

/// A plugin's entry with one version, which imports and exports version 1 of these contracts.
fn entry(id: &str, imports: &[&str], exports: &[&str]) -> Value {
    let contracts = |ids: &[&str]| {
        Vec::from_iter(ids.iter().map(|id| json!({"contract": {"id": id, "version": 1}})))
    };
    json!({"id": id, "versions": [{
        "version": "1.0.0",
        "package": {"sha256": Sha256::of(id.as_bytes()), "size": 1},
        "published": "2026-01-01T00:00:00Z",
        "systems": {this_system(): {"protocol": 1, "permissions": {}}},
        "contracts": {"imports": contracts(imports), "exports": contracts(exports)},
    }]})
}

fn index_json(name: &str, plugins: &[Value]) -> Value {
    json!({
        "format": 1, "id": Sha256::of(name.as_bytes()), "name": name, "keys": 1, "serial": 1,
        "expires": "2100-01-01T00:00:00Z", "plugins": plugins,
    })
}

fn parse(index: &Value) -> Result<Index> {
    Index::parse(index.to_string().as_bytes())
}
