//! The window around the tabs: tab bar, panes, shortcuts, command palette and Plugins page.

use super::*;
use egui_kittest::kittest::{NodeT as _, Queryable as _};

fn two_tabs() -> TestHome {
    let home = TestHome::with(&["widgets"]);
    home.put("peer-a", peer("peer-a", 1, "nobody"));
    home
}

#[test]
fn tabs_are_listed_in_order_and_only_the_visible_one_is_started() {
    let home = two_tabs();
    home.put("zebra", Scripted::tab("zebra", json!([])).build());
    home.ok(&["plugins", "list"]);
    let mut window = Window::open(&home);
    window.see("0 clicks; text");
    assert_eq!(window.tabs(), ["Widgets", "peer-a", "zebra"]);
    assert_eq!((window.pid("peer-a"), window.pid("zebra")), (None, None));
}

#[test]
fn shortcuts_work_while_a_plugin_has_keyboard_focus() {
    let home = two_tabs();
    let mut window = Window::open(&home);
    window.until("both tabs", |window| window.tabs().len() == 2);
    window.click("Text");
    window.type_text("kept");
    window.see("text 'kept'");
    window.press(Modifiers::CTRL, Key::Tab);
    window.see("peer-a build 1");
    window.press(Modifiers::COMMAND, Key::Num1);
    window.see("text 'kept'");
    window.press(Modifiers::COMMAND, Key::W);
    assert_eq!(window.tabs(), ["peer-a"]);
    window.press(Modifiers::COMMAND, Key::W);
    window.see("No tab is open");
    window.click("Open Widgets");
    window.see("text 'kept'");
    window.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::T);
    window.see("peer-a build 1");
}

#[test]
fn the_layout_and_each_tabs_state_are_restored_and_a_missing_tab_keeps_its_place() {
    let home = two_tabs();
    let mut window = Window::open(&home);
    window.until("both tabs", |window| window.tabs().len() == 2);
    window.click("Count");
    window.see("1 clicks");
    // The tab bar is drawn before the tab, so its badge may be a frame behind.
    window.until("the badge", |window| {
        window.ui.get_by_label("Widgets").accesskit_node().description().as_deref() == Some("1")
    });
    window.command("Open another Widgets");
    window.click("Text");
    window.type_text("second");
    window.see("0 clicks; text 'second'");
    window.command("Split right");
    window.press(Modifiers::COMMAND, Key::Num1);
    window.see("1 clicks; text ''");
    drop(window);

    std::fs::remove_file(home.plugin_file("peer-a")).unwrap();
    let mut window = Window::open(&home);
    window.see("1 clicks; text ''");
    window.see("0 clicks; text 'second'");
    assert_eq!(window.tabs(), ["Widgets", "peer-a", "Widgets 2"]);
    window.click("peer-a");
    window.see("The plugin peer-a is not installed");
    home.put("peer-a", peer("peer-a", 1, "nobody"));
    window.see("peer-a build 1");
}

#[test]
fn a_plugin_adds_actions_toasts_and_settings() {
    let home = TestHome::with(&["widgets"]);
    let mut window = Window::open(&home);
    window.see("0 clicks");
    window.command("Settings");
    window.click("Widgets settings");
    window.see("A plugin's own settings");

    window.command("Visit Oslo");
    window.see("at Oslo");
    window.see("Off to Oslo");
    window.click("Dismiss");
    window.see_gone("Off to Oslo");
    window.click("Notifications");
    window.see("Off to Oslo");
    window.ui.check_accessibility();
}

#[test]
fn without_native_dialogs_a_path_is_typed() {
    let home = TestHome::with(&["widgets"]);
    let mut window = Window::open(&home);
    window.click("Pick");
    window.control("Path");
    let file = home.write("picked.txt", "");
    window.type_text(&file);
    window.click("Choose");
    window.see("picked.txt");
}

#[test]
fn a_dropped_plugin_installs_after_a_warning_and_can_be_disabled_and_removed() {
    let home = TestHome::with(&[]);
    let mut window = Window::open(&home);
    window.see("No tabs yet");
    let file = home.write("download/libwidgets.so", Libraries::rust("widgets"));
    window.drop_file(&file);
    window.see("runs with your rights");
    window.click("Cancel");
    window.see_gone("runs with your rights");
    assert!(window.host.plugin_table().entries.is_empty());

    window.drop_file(&file);
    window.click("Install");
    window.click("Count");
    window.see("1 clicks");
    window.click("Manage plugins");
    window.click("Disable Widgets");
    window.see("Tabs that go: Widgets.");
    window.click("Disable plugin");
    window.press(Modifiers::COMMAND, Key::Num1);
    window.click("Enable");
    window.see("1 clicks");

    window.click("Manage plugins");
    window.click("Remove Widgets");
    window.click("Remove plugin");
    window.see("No plugins were found");
    window.drop_file(home.write("download/bad.so", "text"));
    window.see("it is not a library");
}

#[test]
fn an_open_window_shows_changes_made_from_the_command_line() {
    let home = TestHome::with(&[]);
    let mut window = Window::open(&home);
    home.ok(&["plugins", "install", &home.write("w.so", Libraries::rust("widgets"))]);
    window.see("0 clicks");
    home.ok(&["plugins", "disable", "widgets"]);
    window.see("Widgets is disabled");
    home.ok(&["plugins", "enable", "widgets"]);
    window.see("0 clicks");
    home.ok(&["plugins", "remove", "widgets"]);
    window.see("Widgets is missing");
}

#[test]
fn an_open_window_notices_a_purge_and_a_replaced_plugins_folder() {
    let home = TestHome::with(&[]);
    let file = home.write("w.so", Libraries::rust("widgets"));
    home.ok(&["plugins", "install", &file]);
    let mut window = Window::open(&home);
    window.click("Count");
    let state = || std::fs::read_to_string(home.data("state/widgets.json")).unwrap_or_default();
    window.until("the click to be saved", |_| state().contains("\"clicks\": 1"));
    home.ok(&["plugins", "remove", "widgets", "--purge"]);
    window.see("Widgets is missing");

    std::fs::rename(home.data("plugins"), home.data("moved")).unwrap();
    home.ok(&["plugins", "install", &file]);
    window.see("0 clicks");
}
