//! The files that the shell stores: settings, layout, state, egui's memory, permissions and the log.

use super::home;
use crate::released::{
    compare::assert_contains,
    recording::{SECOND, read_json},
};
use serde_json::json;
use std::{fs, sync::mpsc};
use tabshell_tests::{FakePlugin, Scripted, TestHome, Window, assert_has};

#[test]
fn the_window_comes_back_with_its_layout_settings_and_state() {
    let bundled = ["home", "games", "wishlist", "widgets", "clock_provider", "clock_consumer"];
    let test_home = home::with(&bundled);
    assert_eq!(test_home.ok(&["memo"]), "kept ü");
    assert_eq!(test_home.listed("clock")[0]["state"], "disabled");

    let mut window = home::open_window_offline(&test_home);
    window.see("0 clicks; text 'second'; light; scale 0.9");
    window.see("Close inspector");
    window.until("the searches and the unfinished wish", |window| {
        let values = field_values(window);
        ["kite", "orchard", "Half typed"].iter().all(|text| values.contains(&text.to_string()))
    });
    assert!(!window.shows("could not be used"));
    assert!(!window.shows("no longer fits"));

    // Each change makes this version write a file again.
    window.command("Dark theme");
    window.see("text 'second'; dark");
    window.click("Count");
    window.see("1 clicks; text 'second'");
    window.click("Close inspector");
    window.see_gone("Close inspector");
    drop(window);

    let mut settings = SECOND.json("home/config/settings.json");
    settings["data"]["theme"] = "dark".into();
    assert_contains("settings.json", &read_json(test_home.config("settings.json")), &settings, &[]);
    let mut layout = SECOND.json("home/data/window.json");
    layout["data"]["inspector"] = false.into();
    assert_contains("window.json", &read_json(test_home.data("window.json")), &layout, &["size"]);
    assert_eq!(
        test_home.state("widgets"),
        json!({"Widgets": {"clicks": 1, "text": "abc"}, "Widgets#2": {"clicks": 1, "text": "second"}})
    );
    SECOND.assert_providers_kept(&test_home);
    // Without its source, the selected game is unavailable, and the stored filter hides it.
    let mut games = SECOND.json("home/data/state/games.json");
    games["data"]["GamesTab"]["view"].as_object_mut().unwrap().remove("selected");
    assert_contains("games.json", &read_json(test_home.data("state/games.json")), &games, &[]);
    let wishlist = read_json(test_home.data("state/wishlist.json"));
    SECOND.assert_kept(&wishlist, "home/data/state/wishlist.json", &[]);
    for file in ["state/widgets.unfit-1.json", "providers.damaged-1.json"] {
        let kept = fs::read_to_string(test_home.data(file)).unwrap();
        assert_eq!(kept, SECOND.text(&format!("home/data/{file}")));
    }
}

fn field_values(window: &Window) -> Vec<String> {
    use egui_kittest::kittest::NodeT as _;
    window.ui.root().children_recursive().filter_map(|node| node.accesskit_node().value()).collect()
}

#[test]
fn home_remembers_that_its_welcome_was_hidden() {
    let test_home = home::with(&["home"]);
    test_home.lay_out(&["home/Home".into()]);
    let mut window = Window::open(&test_home);
    window.see("No cards");
    assert!(!window.shows("Welcome to Tabshell"));
    assert_eq!(test_home.state("home"), json!({"Home": {"welcomed": true}}));
}

/// The SDK uses egui's memory only if the same build of egui wrote it, so this looks at what the
/// shell sends.
#[test]
fn each_copy_of_a_tab_is_sent_its_own_state_and_memory() {
    for (copy, state) in
        [(1, json!({"clicks": 1, "text": "abc"})), (2, json!({"clicks": 0, "text": "second"}))]
    {
        let test_home = home::with(&[]);
        let tab = json!({"part": "widgets/Widgets", "copy": copy, "title": "", "icon": ""});
        let panes = json!({"tabs": {"tabs": [tab], "active": 0, "focused": true}});
        let layout = json!({"format": 1, "data": {"panes": panes, "known": ["widgets/Widgets"]}});
        test_home.write(test_home.data("window.json"), layout.to_string());

        let mut manifest = Scripted::tab("widgets", json!([])).manifest;
        manifest["parts"][0]["id"] = "Widgets".into();
        manifest["parts"][0]["policy"] = "non-shared".into();
        let (sender, inputs) = mpsc::channel();
        let plugin = FakePlugin::serving(manifest, move |line, name, body| {
            if name == "draw" {
                // The test may have ended.
                let _ = sender.send(body["input"].clone());
                line.paint(body, [0, 0, 0]);
            }
        });
        test_home.put("fake_plugin", plugin.library());

        let mut first_input = None;
        Window::open(&test_home).until("the first input", |_| {
            first_input = inputs.try_recv().ok();
            first_input.is_some()
        });
        let first_input = first_input.unwrap();
        let memory = SECOND.json(&format!("home/data/memory/widgets/Widgets.{copy}.json"));
        assert_eq!(first_input["memory"], memory["data"]);
        assert_eq!(first_input["state"], state);
    }
}

#[test]
fn the_c_plugin_compiles_and_gets_its_state_and_permissions() {
    let test_home = home::with(&[]);
    test_home.put("counter", SECOND.counter_plugin());
    assert_eq!(test_home.json(&["call", "example.counter", "add", r#"{"amount": 1}"#]), 42);
    // It declares nothing, so it has permissions only because the user confined it.
    let nothing = json!({"read": [], "write": [], "network": false, "programs": false});
    assert_contains(
        "its permissions",
        &test_home.listed("counter")[0]["permissions"],
        &nothing,
        &[],
    );

    // Writing the file again keeps the choices about plugins that are missing.
    test_home.ok(&["plugins", "grant", "counter", "network"]);
    let mut permissions = SECOND.json("home/data/permissions.json");
    permissions["data"]["counter"]["given"]["network"] = true.into();
    let rewritten = read_json(test_home.data("permissions.json"));
    assert_contains("permissions.json", &rewritten, &permissions, &["file"]);
}

#[test]
fn the_stored_log_is_printed() {
    let test_home = TestHome::with(&[]);
    let log = SECOND.text("home/data/tabshell.log");
    test_home.write(test_home.data("tabshell.log"), &log);
    assert_has(test_home.ok(&["log"]), &log);
    let own_lines = test_home.ok(&["log", "widgets"]);
    assert_has(&own_lines, "Info widgets: text: second");
    assert!(!own_lines.contains("broken.so"), "{own_lines}");
}
