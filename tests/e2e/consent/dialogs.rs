//! The window asks the same questions as the terminal.

use super::*;

fn has_full_access(window: &Window) -> bool {
    window.host.plugin("notes").is_some_and(|plugin| plugin.access.permissions().is_none())
}

#[test]
fn a_plugin_is_installed_confined_and_reset_asks_before_it_gets_full_access() {
    let home = TestHome::with(&[]);
    let mut window = Window::open(&home);
    window.drop_file(home.write("download.so", notes(&home, "1", None)));
    window.see("Install Sticky Notes 1?");
    window.click("Confine it to a sandbox (it may then not work)");
    window.see_gone("runs with your rights");
    window.click("Install");
    window.see("Sticky Notes is installed");
    assert!(!can_write(&home));

    window.click("Manage plugins");
    window.click("Access Sticky Notes");
    window.click("Reset");
    window.see("Give Sticky Notes more access?");
    window.click("Cancel");
    assert!(!can_write(&home));
    window.click("Reset");
    window.click("Allow and reset");
    window.until("full access", has_full_access);
}

#[test]
fn the_window_asks_again_about_a_hidden_id_and_before_a_wider_rollback() {
    let home = TestHome::with(&[]);
    install(&home, notes(&home, "1", None));
    let on_load =
        format!(r#"-DON_LOAD=if (!fopen({:?}, "r")) _exit(1)"#, home.write("home/Work/key", ""));
    let plugin = Scripted::service("notes", "test.notes", &[]);
    let shy = build(plugin, Some(r#"{"read": ["~/Work"]}"#), &on_load);
    let mut window = Window::open(&home);
    window.drop_file(home.write("download.so", shy));
    window.see("It has not said which plugin it is");
    window.click("Install");
    window.see("It takes the place of notes 1");
    assert_eq!(listed(&home)["version"], "1");
    window.click("Install");
    window.see("notes is installed");

    window.click("Manage plugins");
    window.click("Roll back notes");
    window.see("runs with your rights");
    assert!(!has_full_access(&window));
    window.click("Allow and roll back");
    window.until("the rollback", has_full_access);
}
