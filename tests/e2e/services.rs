//! Services between plugins: calls, events, factories, contract versions and choosing a provider.

use super::*;

/// Two plugins. The tab of `peer-a` imports the service of `peer-b`.
fn peers() -> TestHome {
    let home = TestHome::with(&[]);
    home.put("peer-a", peer("peer-a", 1, "peer-b"));
    home.put("peer-b", peer("peer-b", 1, "nobody"));
    home
}

#[test]
fn calls_between_two_plugins_can_nest() {
    let route = ["peer-b", "peer-a"].repeat(10);
    let arguments = json!({"route": route});
    let home = peers();
    let mut window = Window::open(&home);
    window.see("peer-b build 1\")");
    let visited = call(&window, "peer-a/Service", "test.peer", "relay", arguments);
    assert_eq!(visited.unwrap(), json!([vec!["peer-a"], route].concat()).to_string());
}

#[test]
fn an_event_reaches_an_importer_in_another_plugin_and_redraws_its_tab() {
    let home = peers();
    let mut window = Window::open(&home);
    window.see("peer-b build 1\")");
    call(&window, "peer-b/Service", "test.peer", "announce", json!({"news": "hello"})).unwrap();
    window.see("heard 'hello'");
}

#[test]
fn an_instance_from_a_factory_is_released_when_dropped() {
    let home = peers();
    let mut window = Window::open(&home);
    window.see("peer-b build 1\")");
    assert_eq!(
        call(&window, "peer-a/Service", "test.peer", "make_tickets", json!({})).unwrap(),
        "[1,2]"
    );
    window.until("one ticket", |window| {
        window.host.instance_counts().get("peer-b/Numbered") == Some(&1)
    });
    window.host.restart("peer-a");
    window.until("no ticket", |window| {
        !window.host.instance_counts().contains_key("peer-b/Numbered")
    });
}

#[test]
fn plugins_built_before_and_after_a_contract_was_extended_work_together() {
    let home = TestHome::with(&["contract_old", "contract_new"]);
    assert_eq!(home.ok(&["old-asks-new"]), "Forecast { degrees: 14 }");
    assert_eq!(
        home.ok(&["new-asks-old"]),
        "Forecast { degrees: 4, windy: false } Err(Unsupported) unknown"
    );
}

#[test]
fn a_plugin_in_c_serves_calls_and_keeps_its_state() {
    let home = TestHome::with(&[]);
    let file = home.put("counter", Libraries::c("counter.c", &[]));
    let add = |amount: i32| {
        home.json(&["call", "example.counter", "add", &json!({"amount": amount}).to_string()])
    };
    assert_eq!((add(2), add(40)), (json!(2), json!(42)));
    assert_has(home.error(&["call", "example.counter", "subtract"]), "can only add");
    home.ok(&["check", &file]);
}

#[test]
fn a_second_provider_is_used_only_once_it_is_preferred() {
    let home = TestHome::with(&["widgets"]);
    home.put("user", Scripted::service("user", "test.user", &["test.clock"]).build());
    home.put("old", Scripted::service("old", "test.clock", &[]).build());
    home.ok(&["inspect"]);
    home.put("new", Scripted::service("new", "test.clock", &[]).build());
    home.put("logger", Scripted::service("logger", "tabshell.logger", &[]).build());
    let report = home.ok(&["inspect"]);
    assert_has(&report, "test.clock@1 (required) <- old/Service");
    assert_has(&report, "tabshell.logger@1 (required) <- shell/Logger");

    home.ok(&["plugins", "prefer", "tabshell.logger", "logger/Service"]);
    assert_has(home.ok(&["why", "widgets"]), "tabshell.logger@1 (required) <- logger/Service");
}

#[test]
fn enabled_background_work_starts_while_its_tab_is_hidden() {
    let home = TestHome::with(&["faulty", "widgets"]);
    home.ok(&["plugins", "list"]);
    let mut window = Window::open(&home);
    window.see("Faulty is well");
    assert_eq!(window.pid("widgets"), None);
    drop(window);

    home.write(
        home.config("plugins/widgets.json"),
        json!({"format": 1, "data": {"background": true}}).to_string(),
    );
    Window::open(&home).see("Working in the background");
}
