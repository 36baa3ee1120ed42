//! The inspector's views (parts, problems, calls, processes, logs), as a panel and as a tab.

mod calls;
mod graph;
mod terminal;

use super::*;

/// A window with the inspector open. The plugins are probed first, so all are known from the start.
fn open_inspector(home: &TestHome) -> Window {
    home.ok(&["plugins", "list"]);
    let mut window = Window::open(home);
    window.press(Modifiers::NONE, Key::F12);
    window
}

/// Types a path into the open save dialog, and returns the contents of the saved file.
fn save_and_read(window: &mut Window, home: &TestHome) -> String {
    let path = home.path("home/saved");
    window.click("Path");
    window.press(Modifiers::COMMAND, Key::A);
    window.type_text(path.to_str().unwrap());
    window.click("Choose");
    window.see("Saved");
    std::fs::read_to_string(path).unwrap()
}

#[test]
fn the_parts_view_updates_when_plugins_change_and_works_by_keyboard() {
    let home = TestHome::with(&[]);
    home.put("app", Scripted::tab("app", json!([contract("test.base")])).build());
    let mut window = open_inspector(&home);
    window.click("Parts");
    window.see("app/Tab, rejected, tabshell.tab, nothing provides test.base@1, 0");
    home.put("base", Scripted::service("base", "test.base", &[]).build());
    window.see("app/Tab, live, tabshell.tab, base/Service, 1");
    window.see("base/Service, not created");

    window.click("Parts");
    window.control("Parts").focus();
    window.press(Modifiers::NONE, Key::ArrowDown);
    window.see("test.base@1 (required)");
    window.press(Modifiers::NONE, Key::ArrowDown);
    window.see(home.plugin_file("base").to_str().unwrap());
    window.control("What if base were disabled?").click_accesskit();
    window.see("Tabs that go: app.");
    window.click("Cancel");
    window.ui.check_accessibility();
    window.press(Modifiers::NONE, Key::F12);
    window.see_gone("Close inspector");
}

#[test]
fn a_problem_has_a_button_that_fixes_it_and_the_chosen_provider_is_saved() {
    let home = TestHome::with(&[]);
    home.put("app", Scripted::tab("app", json!([contract("test.clock")])).build());
    for id in ["one", "two"] {
        home.put(id, Scripted::service(id, "test.clock", &[]).build());
    }
    let mut window = open_inspector(&home);
    window.click("Problems (1)");
    window.see("has several providers (one/Service, two/Service)");
    window.click("Use two/Service");
    window.see("No problems");
    assert_has(home.ok(&["why", "app"]), "<- two/Service");

    for id in ["one", "two"] {
        home.ok(&["plugins", "disable", id]);
    }
    window.click("Enable one");
    window.see("No problems");
}

#[test]
fn the_inspector_shows_calls_processes_the_timeline_and_logs() {
    let home = TestHome::with(&["widgets"]);
    let mut window = open_inspector(&home);
    window.click("Text");
    window.until("the focus", |window| window.focused().as_deref() == Some("Text"));
    window.type_text("hi");
    window.click("Calls");
    window.see("tabshell.logger, log, widgets → shell/Logger, 1, 0,");
    window.click("Processes");
    let pid = window.pid("widgets").unwrap();
    window.until("a process's row", |window| {
        window.labels().iter().any(|row| {
            row.contains(&format!(", {pid}, "))
                && row.contains("%, ")
                && row.contains(" MB, ")
                && row.ends_with('s')
        })
    });
    window.click("Timeline");
    window.see("widgets/Widgets, created");
    window.click("Log");
    window.see("widgets, text: hi");
    window.click("Errors");
    window.see("No log lines");
    window.ui.check_accessibility();
}

#[test]
fn the_inspector_traces_calls_from_a_hidden_tab_and_moves_between_tab_and_panel() {
    let home = TestHome::with(&["widgets"]);
    let mut window = open_inspector(&home);
    for control in ["Calls", "Latest", "Move to a tab", "Move to the panel", "Move to a tab"] {
        window.click(control);
    }
    window.see("Move to the panel");
    assert_eq!(window.tabs(), ["Widgets", "Inspector"]);
    window.press(Modifiers::COMMAND, Key::Num1);
    window.click("Text");
    window.until("the focus", |window| window.focused().as_deref() == Some("Text"));
    window.type_text("hi");
    window.until("the line", |_| home.log().contains("text: hi"));
    window.press(Modifiers::COMMAND, Key::Num2);
    window.see("tabshell.logger.log, widgets → shell/Logger");

    window.press(Modifiers::NONE, Key::F12);
    window.click("Show it here");
    window.see("Move to the panel");
}
