//! What an export requires of its importers, and what importers learn about a provider.

use super::*;

#[test]
fn a_plugin_with_an_unknown_need_is_refused() {
    for needs in [json!("netwrok"), json!(["network"]), json!(true)] {
        let home = TestHome::with(&[]);
        let export = export_with("test.fetch", json!({"needs": needs}));
        home.put("typo", Scripted::new("typo", json!([{"id": "A", "exports": [export]}])).build());
        let error = home.json(&["plugins", "list", "--json"])[0]["error"].take();
        assert_has(error.as_str().unwrap(), &format!("`needs` is {needs}"));
        assert_has(error.as_str().unwrap(), r#"`needs = "network"` or `needs = "programs"`"#);
    }
}

#[test]
fn a_provider_cannot_forge_what_importers_learn_of_its_access() {
    let home = TestHome::with(&[]);
    let forged = json!({"tabshell.confined": false, "tabshell.network": true, "tabshell.other": 1});
    let permissions = [json!({}), json!({"network": true}), Value::Null];
    for (order, permissions) in permissions.into_iter().enumerate() {
        let id = format!("provider{order}");
        let mut export = export_with("test.open", forged.clone());
        export["metadata"]["order"] = order.into();
        home.put(&id, provider(&id, export, permissions, &[]));
    }
    let seen = as_sandboxed_plugin(&home, |line| {
        let mut import = contract("test.open");
        import["cardinality"] = "many".into();
        let offers = line.ask(json!({"query": {"id": 1, "import": import}})).unwrap();
        offers["ok"].as_array().unwrap().iter().map(|it| it["export"]["metadata"].clone()).collect()
    });
    let expected = json!([
        {"order": 0, "tabshell.confined": true, "tabshell.network": false},
        {"order": 1, "tabshell.confined": true, "tabshell.network": true},
        {"order": 2},
    ]);
    assert_eq!(seen, expected);
}

#[test]
fn a_sandboxed_plugin_gets_no_events_of_a_contract_that_it_may_not_import() {
    let home = TestHome::with(&[]);
    let exports = [contract("test.open"), export_with("test.closed", json!({"needs": "programs"}))];
    let manifest = Scripted::new("both", json!([{"id": "Both", "exports": exports}])).manifest;
    let both = FakePlugin::serving(manifest, |line, name, body| {
        if name != "call" {
            return;
        }
        for id in ["test.closed", "test.open"] {
            line.send(json!({"event": {"instance": body["instance"],
                "contract": contract(id)["contract"], "name": "changed", "payload": id}}));
        }
        line.reply(body, Value::Null);
    });
    home.put("both", both.library());
    let first_event = as_sandboxed_plugin(&home, |line| {
        let instance = line.resolve("both/Both", "test.open");
        line.send(json!({"call": {"id": 2, "instance": instance,
            "contract": contract("test.open")["contract"], "method": "emit", "args": {}}}));
        let mut messages = std::iter::from_fn(|| line.receive());
        messages.find(|(name, _)| name == "event").unwrap().1["payload"].take()
    });
    assert_eq!(first_event, "test.open");
}

#[test]
fn a_plugin_can_ask_what_it_may_do_and_what_was_removed() {
    let home = TestHome::with(&[]);
    let notes = home.path("home/Notes");
    std::fs::create_dir(&notes).unwrap();
    let ask = |line: &mut Connection| {
        line.call("shell/Access", "tabshell.access", "current", json!({}))["ok"].take()
    };
    let set = |read: Value, network| json!({"read": read, "write": [], "network": network, "programs": false});
    assert_eq!(
        as_sandboxed_plugin(&home, ask),
        json!({"confined": true, "granted": set(json!([notes]), true), "removed": set(json!([]), false)})
    );
    home.ok(&["plugins", "revoke", "script", "~/Notes"]);
    assert_eq!(
        as_sandboxed_plugin(&home, ask),
        json!({"confined": true, "granted": set(json!([]), true), "removed": set(json!([notes]), false)})
    );
}
