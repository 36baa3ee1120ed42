//! A sandboxed plugin cannot use the shell or another plugin to do what it may not do itself.

mod file_dialogs;
mod games;
mod imports;
mod pictures;
mod wishlist;

use serde_json::{Value, json};
use tabshell_tests::*;

/// A plugin whose part `Service` has this export, and answers each method with a fixed result. It
/// has full access if `permissions` is null.
fn provider(id: &str, export: Value, permissions: Value, results: &[(&str, Value)]) -> Vec<u8> {
    let c_string = |value: &Value| json!(value.to_string());
    let mut on_call = String::from("-DON_CALL=");
    for (method, result) in results {
        on_call += &format!("strstr(json, {}) ? {} : ", c_string(&json!(method)), c_string(result));
    }
    on_call += "\"{}\"";
    let declaration = format!(
        "-DDECLARATION=const char tabshell_permissions_v1_scripted[] = {}",
        c_string(&permissions)
    );
    let flags = if permissions.is_null() { vec![&*on_call] } else { vec![&*on_call, &declaration] };
    Scripted::new(id, json!([{"id": "Service", "exports": [export]}])).build_with(&flags)
}

fn export_with(id: &str, metadata: Value) -> Value {
    json!({"contract": contract(id)["contract"], "metadata": metadata})
}

/// Runs `script` as a sandboxed plugin, and returns its result. The plugin may read `~/Notes`, and
/// use the network, through which it reaches the test.
fn as_sandboxed_plugin(
    home: &TestHome,
    script: impl Fn(&mut Connection) -> Value + Send + Sync + 'static,
) -> Value {
    let part = json!({"id": "Service", "looks_up": true, "exports": [contract("test.script")]});
    let manifest = Scripted::new("script", json!([part])).manifest;
    let plugin = FakePlugin::serving(manifest, move |line, name, body| {
        if name == "call" {
            let result = script(line);
            line.reply(body, result);
        }
    });
    let permissions = json!({"network": true, "read": ["~/Notes"]});
    home.put("script", plugin.library_declaring(&permissions));
    home.json(&["call", "test.script", "run"])
}
