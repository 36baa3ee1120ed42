//! A sandboxed plugin cannot steer a file dialog to a file through which it could escape.

use super::*;
use egui_kittest::kittest::NodeT as _;

#[test]
fn a_sandboxed_plugin_cannot_suggest_a_hidden_file() {
    let home = TestHome::with(&[]);
    let manifest = Scripted::service("saver", "test.save", &["tabshell.file-dialogs"]).manifest;
    let saver = FakePlugin::serving(manifest, |line, name, body| {
        if name == "call" {
            line.reply(body, Value::Null);
            let instance = line.resolve("shell/FileDialogs", "tabshell.file-dialogs");
            line.send(json!({"call": {"id": 2, "instance": instance, "deadline_ms": 600_000,
                "contract": contract("tabshell.file-dialogs")["contract"], "method": "save_file",
                "args": {"dialog": {"file_name": "../.profile"}}}}));
        }
    });
    home.put("saver", saver.library_declaring(&json!({"network": true})));
    home.ok(&["plugins", "list"]);
    let mut window = Window::open(&home);
    crate::call(&window, "saver/Service", "test.save", "save", json!({})).unwrap();
    assert_eq!(window.control("Path").accesskit_node().value().unwrap(), "~/profile");
}
