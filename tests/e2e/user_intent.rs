//! A plugin does only what the user asked for, with only what it declared.

use super::*;
use egui::OutputCommand;
use std::sync::{Arc, Mutex, mpsc};

fn opened_links(window: &Window) -> Vec<&str> {
    let links = window.commands.iter().filter_map(|command| match command {
        OutputCommand::OpenUrl(link) => Some(&*link.url),
        _ => None,
    });
    links.collect()
}

#[test]
fn one_web_link_opens_for_each_gesture_and_other_links_need_consent() {
    let home = TestHome::with(&[]);
    let links = Arc::new(Mutex::new(vec!["https://example.org/unasked"; 50]));
    let next = links.clone();
    let opener = FakePlugin::serving(
        Scripted::tab("opener", json!([])).manifest,
        move |line, name, body| {
            if name != "draw" {
                return;
            }
            let is_first_frame_or_click = body["input"]["theme"].is_object()
                || body["input"]["events"].to_string().contains("\"pressed\":true");
            let links = if is_first_frame_or_click {
                std::mem::take(&mut *next.lock().unwrap())
            } else {
                Vec::new()
            };
            let commands =
                Vec::from_iter(links.iter().map(|url| json!({"type": "open_url", "url": url})));
            line.send(json!({"frame": {"instance": body["instance"], "commands": commands}}));
        },
    );
    home.put("opener", opener.library());
    let mut window = Window::open(&home);
    window.see("opener wants to open this");
    window.click("Cancel");
    window.see_gone("Open this link?");
    assert!(opened_links(&window).is_empty());

    *links.lock().unwrap() = vec!["https://example.org/asked"];
    window.click_at(600.0, 600.0);
    window.until("the link", |window| opened_links(window) == ["https://example.org/asked"]);
    *links.lock().unwrap() = vec!["file:///tmp/program"; 3];
    window.click_at(600.0, 600.0);
    window.click("Open link");
    window.see_gone("Open this link?");
    assert_eq!(opened_links(&window), ["https://example.org/asked", "file:///tmp/program"]);
}

#[test]
fn a_plugin_reaches_only_the_contracts_that_it_imports() {
    let home = TestHome::with(&[]);
    let exports = json!([contract("test.open"), contract("test.secret")]);
    home.put("both", Scripted::new("both", json!([{"id": "Both", "exports": exports}])).build());
    let manifest = Scripted::service("nosy", "test.nosy", &["test.open"]).manifest;
    let nosy = FakePlugin::serving(manifest, |line, name, body| {
        if name != "call" {
            return;
        }
        let open = contract("test.open");
        let secret = contract("test.secret");
        let resolved =
            line.ask(json!({"resolve": {"id": 1, "import": open, "part": "both/Both"}})).unwrap();
        let call = |import: &serde_json::Value| {
            json!({"call": {"id": 2, "instance": resolved["ok"]["instance"],
            "contract": import["contract"], "method": "m", "args": {}}})
        };
        let requests = [
            call(&open),
            call(&secret),
            json!({"query": {"id": 3, "import": secret}}),
            json!({"resolve": {"id": 4, "import": contract("tabshell.storage"), "part": "shell/Storage"}}),
        ];
        let errors = requests.map(|request| line.ask(request).unwrap()["error"]["message"].clone());
        line.reply(body, json!(errors));
    });
    home.put("nosy", nosy.library());
    let errors = home.json(&["call", "test.nosy", "pry"]);
    assert_eq!(errors[0], json!(null));
    for index in 1..4 {
        assert_has(errors[index].to_string(), "no part of nosy imports");
    }
}

#[test]
fn a_probe_gets_no_services_and_a_plugin_that_starts_eagerly_does() {
    let home = TestHome::with(&[]);
    let (sender, replies) = mpsc::channel();
    let manifest = Scripted::service("eager", "test.eager", &["tabshell.logger"]).manifest;
    let eager = FakePlugin::new(move |mut line| {
        line.send(json!({"hello": manifest}));
        let reply = line.ask(json!({"resolve": {"id": 1, "import": contract("tabshell.logger"), "part": "shell/Logger"}}));
        let _ = sender.send(reply.unwrap());
    });
    home.put("eager", eager.library());
    home.ok(&["plugins", "list"]);
    assert_has(replies.recv_timeout(TIMEOUT).unwrap()["error"].to_string(), "only being checked");
    home.run(&["call", "test.eager", "anything"]);
    assert!(replies.recv_timeout(TIMEOUT).unwrap()["ok"]["instance"].is_number());
}

#[test]
fn a_plugin_whose_manifest_changed_since_its_probe_is_probed_again() {
    let home = TestHome::with(&[]);
    let id = Arc::new(Mutex::new("before"));
    let current = id.clone();
    let changing = FakePlugin::new(move |mut line| {
        line.send(json!({"hello": Scripted::tab(&current.lock().unwrap(), json!([])).manifest}));
        while let Some((name, body)) = line.receive() {
            match &*name {
                "shutdown" => return,
                "draw" => line.paint(&body, [0; 3]),
                _ => line.reply(&body, json!(null)),
            }
        }
    });
    home.put("changing", changing.library());
    assert_eq!(home.listed("before").len(), 1);
    *id.lock().unwrap() = "after";
    let mut window = Window::open(&home);
    window.click("after");
    window.until("its frame", |window| {
        window.ui.state().tabs_drawn() == 1 && window.pid("after").is_some()
    });
    assert_has(home.log(), "described itself differently");
    assert!(window.host.plugin("before").is_none());
}
