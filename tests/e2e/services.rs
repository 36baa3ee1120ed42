//! Contracts that the shell knows nothing of.

use super::*;

fn peers() -> TestHome {
    let home = TestHome::with(&[]);
    home.put("peer-a", peer("peer-a", 1, "peer-b"));
    home.put("peer-b", peer("peer-b", 1, "nobody"));
    home
}

#[test]
fn two_plugins_can_call_each_other_from_within_their_calls() {
    let route = ["peer-b", "peer-a"].repeat(10);
    let arguments = json!({"route": route}).to_string();
    let home = peers();
    let mut window = Window::open(&home);
    window.see("peer-b build 1\")");
    let visited = call(
        &window,
        "peer-a/Service",
        "test.peer",
        "relay",
        serde_json::from_str(&arguments).unwrap(),
    );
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
fn a_factorys_product_is_released_when_it_is_dropped() {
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
fn a_contract_can_grow_while_older_and_newer_plugins_work_together() {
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
fn a_second_provider_breaks_nothing_and_can_be_chosen() {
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
fn background_work_that_is_switched_on_starts_with_no_tab_on_screen() {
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
