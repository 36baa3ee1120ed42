//! A plugin brings a tab to the front only when the user has asked for that.

use super::*;
use serde_json::Value;
use std::sync::{Arc, Mutex};

/// A window with the tabs `editor`, which is in front, and `pushy`.
struct Scene {
    window: Window,
    /// The text and the locations that each tab has got, as `TAB:TEXT`.
    received: Arc<Mutex<Vec<String>>>,
    _home: TestHome,
}

impl Scene {
    fn new() -> Self {
        let home = TestHome::with(&[]);
        let received = Arc::<Mutex<Vec<String>>>::default();
        for id in ["editor", "pushy"] {
            home.put(id, opener(id, received.clone()).library());
        }
        home.lay_out(&["editor/Tab".into()]);
        let mut window = Window::open(&home);
        window.until("its frame", |window| window.ui.state().tabs_drawn() == 1);
        Self { window, received, _home: home }
    }

    /// Makes `plugin` open `tab`, and lets the window handle that.
    fn open(&mut self, plugin: &str, tab: &str) {
        let arguments = json!({"tab": tab, "location": format!("from {plugin}")});
        call(&self.window, &format!("{plugin}/Service"), "test.open", "open", arguments).unwrap();
        self.window.step();
        self.window.step();
    }

    /// Types `text`, and returns the tab that gets it.
    fn type_text(&mut self, text: &str) -> String {
        self.window.type_text(text);
        let find = || {
            let received = self.received.lock().unwrap();
            received.iter().find_map(|it| Some(it.strip_suffix(text)?.replace(':', "")))
        };
        self.window.until("the text", |_| find().is_some());
        find().unwrap()
    }

    fn has_received(&self, entry: &str) -> bool {
        self.received.lock().unwrap().iter().any(|it| it == entry)
    }
}

/// A plugin with a tab, and a service that passes its calls on to `Navigation`.
fn opener(id: &'static str, received: Arc<Mutex<Vec<String>>>) -> FakePlugin {
    let mut manifest = Scripted::tab(id, json!([])).manifest;
    let service = Scripted::service(id, "test.open", &["tabshell.navigation"]).manifest;
    manifest["parts"].as_array_mut().unwrap().push(service["parts"][0].clone());
    FakePlugin::new(move |mut line| {
        line.send(json!({"hello": manifest}));
        // The call that is being passed on. `Connection::call` would skip the requests for frames.
        let mut pending = Value::Null;
        while let Some((name, body)) = line.receive() {
            let navigation = contract("tabshell.navigation");
            match &*name {
                "shutdown" => return,
                "create" => line.reply(&body, Value::Null),
                "call" => {
                    pending = body;
                    line.send(json!({"resolve": {"id": 1, "import": navigation, "part": "shell/Navigation"}}));
                }
                "reply" if body["id"] == 1 => {
                    let call = json!({"id": 2, "instance": body["ok"]["instance"],
                        "contract": navigation["contract"], "method": "open", "args": pending["args"]});
                    line.send(json!({"call": call}));
                }
                "reply" => line.reply(&pending, Value::Null),
                "draw" => {
                    for event in body["input"]["events"].as_array().into_iter().flatten() {
                        let text = event["text"].as_str().or(event["location"].as_str());
                        received.lock().unwrap().extend(text.map(|text| format!("{id}:{text}")));
                    }
                    line.paint(&body, [0; 3]);
                }
                _ => {}
            }
        }
    })
}

#[test]
fn a_tab_that_the_user_did_not_ask_for_opens_in_the_background() {
    let mut scene = Scene::new();
    scene.window.click_at(600.0, 400.0);
    scene.open("pushy", "pushy");
    scene.open("pushy", "editor");
    assert_eq!(scene.window.tabs().len(), 2);
    assert_eq!(scene.type_text("secret"), "editor");
    assert!(!scene.has_received("editor:from pushy"));

    scene.window.click("pushy");
    assert_eq!(scene.type_text("hello"), "pushy");
    assert!(scene.has_received("pushy:from pushy"));
}

#[test]
fn a_click_lets_a_plugin_bring_a_tab_to_the_front_until_the_user_turns_elsewhere() {
    let mut scene = Scene::new();
    scene.window.click_at(600.0, 400.0);
    scene.open("editor", "pushy");
    assert_eq!(scene.type_text("first"), "pushy");
    assert!(scene.has_received("pushy:from editor"));

    scene.window.click_at(600.0, 400.0);
    scene.window.press(Modifiers::COMMAND, Key::Num1);
    scene.open("pushy", "pushy");
    assert_eq!(scene.type_text("second"), "editor");
}
