//! The inspector's call traces, recordings and call form, and its warning about needless repaints.

use super::*;
use serde_json::Value;

/// Three providers of `test.peer`. `peer-a` and `peer-b` use the SDK, which reports the time spent
/// in each call. `silent` does not report it.
fn three_peers() -> (TestHome, FakePlugin) {
    let home = TestHome::with(&[]);
    for id in ["peer-a", "peer-b"] {
        home.put(id, peer(id, 1, "nobody"));
    }
    let export = json!({"contract": {"id": "test.peer", "version": 1}, "name": "silent"});
    let manifest =
        Scripted::new("silent", json!([{"id": "Service", "exports": [export]}])).manifest;
    let silent = FakePlugin::serving(manifest, |line, name, body| {
        if name == "call" {
            line.reply(body, json!(["a secret"]));
        }
    });
    home.put("silent", silent.library());
    (home, silent)
}

/// Makes three nested calls: to `peer-a`, from there to `peer-b`, and from there to `silent`.
fn relay(window: &Window) {
    call(window, "peer-a/Service", "test.peer", "relay", json!({"route": ["peer-b", "silent"]}))
        .unwrap();
}

/// Clicks the last row whose label contains `part`.
#[track_caller]
fn click_row(window: &mut Window, part: &str) {
    window.see(part);
    let row = window.labels().into_iter().rfind(|label| label.contains(part)).unwrap();
    window.click(&row);
}

#[test]
fn a_call_is_shown_with_its_nested_calls() {
    let (home, _silent) = three_peers();
    let mut window = open_inspector(&home);
    window.click("Calls");
    relay(&window);
    click_row(&mut window, "test.peer, relay, peer-a → peer-b/Service, 1, 0,");
    for text in [
        "Level 1: peer-a/Service relay",
        "Level 2: peer-b/Service relay",
        "Level 3: silent/Service relay",
        "was spent in",
        "In the shell ",
        "Queued ",
        "In the provider ",
        "Not recorded",
    ] {
        window.see(text);
    }
    click_row(&mut window, "Level 3: ");
    window.see("Undivided ");
    window.see("Its provider does not report its time");
    window.ui.check_accessibility();
}

#[cfg_attr(windows, ignore = "it types a path, and Windows has file dialogs of its own")]
#[test]
fn a_recording_captures_payloads_without_logging_them_and_exports_a_chrome_trace() {
    let (home, _silent) = three_peers();
    let mut window = open_inspector(&home);
    window.click("Calls");
    relay(&window);
    window.click("Record");
    window.see("Stop recording");
    relay(&window);
    window.click("Stop recording");
    window.see_gone("Stop recording");
    relay(&window);
    window.see("3 calls recorded");
    let recent = window.host.diagnostics().tracer.recent();
    assert_eq!(
        recent.iter().filter(|span| span.arguments.is_some() || span.result.is_some()).count(),
        3
    );

    window.click("Export the recording");
    let trace: Value = serde_json::from_str(&save_and_read(&mut window, &home)).unwrap();
    let events = trace["traceEvents"].as_array().unwrap();
    let named = |name: &str| Vec::from_iter(events.iter().filter(|event| event["name"] == name));
    let processes = named("process_name").into_iter().map(|event| &event["args"]["name"]);
    assert_eq!(Vec::from_iter(processes), ["peer-a", "peer-b", "silent"]);
    let calls = named("test.peer.relay");
    assert_eq!(calls[2]["args"]["arguments"], r#"{"route":[]}"#);
    assert_eq!(calls[2]["args"]["result"], r#"["a secret"]"#);
    let times = |slice: &Value| ["ts", "dur"].map(|key| slice[key].as_u64().unwrap());
    let served = named("in the provider");
    // Each call spans both the call nested in it and its own time in the provider.
    for (outer, inner) in calls.iter().zip(&calls[1..]).chain(calls.iter().zip(&served)) {
        let [start, length] = times(outer);
        let [inner_start, inner_length] = times(inner);
        assert!(start <= inner_start && inner_start + inner_length <= start + length, "{trace}");
    }
    assert_eq!(
        Vec::from_iter(named("calls").iter().map(|arrow| &arrow["ph"])),
        ["s", "f", "s", "f"]
    );
    assert!(!home.log().contains("secret") && !home.log().contains("route"));

    window.click("Record");
    window.see("Recording");
    window.press(Modifiers::NONE, Key::F12);
    window.see_gone("Close inspector");
    relay(&window);
    assert_eq!(window.host.diagnostics().tracer.recent().len(), recent.len());
}

#[test]
fn the_form_calls_a_method_and_explains_bad_arguments() {
    let (home, _silent) = three_peers();
    let mut window = open_inspector(&home);
    for control in
        ["Calls", "Make a call", "Service to call", "test.peer@1 in peer-b/Service", "relay"]
    {
        window.click(control);
    }
    for (arguments, answer) in
        [("[", "The arguments must be a JSON object"), (r#"{"route": ["silent"]}"#, "\"a secret\"")]
    {
        window.click("Arguments as JSON");
        window.press(Modifiers::COMMAND, Key::A);
        window.type_text(arguments);
        window.click("Call it");
        window.see(answer);
    }
    window.ui.check_accessibility();
}

#[test]
fn a_plugin_that_repaints_while_idle_is_reported() {
    let home = TestHome::with(&[]);
    let repainter =
        FakePlugin::serving(Scripted::tab("fidget", json!([])).manifest, |line, name, body| {
            if name == "draw" {
                line.paint(body, [9, 9, 9]);
                line.send(json!({"repaint": {"instance": body["instance"]}}));
            }
        });
    home.put("fidget", repainter.library());
    let mut window = open_inspector(&home);
    window.click("Processes");
    window.see("fidget repaints ");
}

#[test]
fn a_plugin_from_the_first_release_can_be_called_while_tracing() {
    let home = TestHome::with(&[]);
    home.put("counter", Libraries::c("../../released/4341395/c/counter.c", &[]));
    let mut window = open_inspector(&home);
    window.click("Calls");
    let total = call(&window, "counter/Counter", "example.counter", "add", json!({"amount": 4}));
    assert_eq!(total.unwrap(), "4");
    click_row(&mut window, "example.counter, add, ");
    window.see("Undivided ");
}
