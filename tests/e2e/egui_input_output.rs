//! egui features other than drawing work in a tab: input events, viewport commands, persisted
//! memory and logging.

use super::*;
use egui::{Event, OutputCommand, ViewportCommand};
use serde::de::DeserializeOwned;

/// A window that shows the `gallery` fixture's Requests tab.
fn open_requests_tab() -> (TestHome, Window) {
    let home = TestHome::with(&["gallery"]);
    let mut window = Window::open(&home);
    window.see("heard");
    (home, window)
}

fn asks_to_paste(window: &Window) -> bool {
    let mut viewports = window.ui.output().viewport_output.values();
    viewports.any(|viewport| viewport.commands.contains(&ViewportCommand::RequestPaste))
}

/// The compiler checks that the bridge handles each of these. This checks that `docs/egui.md` does.
#[test]
fn the_manual_lists_every_egui_input_and_output() {
    fn variants<T: DeserializeOwned>() -> Vec<String> {
        // serde's error for an unknown variant lists the known ones, in backticks.
        let error = serde_json::from_value::<T>(json!("?")).err().unwrap().to_string();
        error.split('`').skip(3).step_by(2).map(Into::into).collect()
    }
    fn fields<T: Default + serde::Serialize>() -> Vec<String> {
        json!(T::default()).as_object().unwrap().keys().cloned().collect()
    }
    for names in [
        fields::<egui::RawInput>(),
        fields::<egui::ViewportInfo>(),
        fields::<egui::PlatformOutput>(),
        variants::<Event>(),
        variants::<OutputCommand>(),
        variants::<ViewportCommand>(),
    ] {
        assert!(names.len() > 3);
        for name in names {
            assert!(include_str!("../../docs/egui.md").contains(&format!("`{name}`")), "{name}");
        }
    }
}

#[test]
fn a_tab_receives_mouse_motion_focus_the_system_theme_and_pasted_images() {
    let (_home, mut window) = open_requests_tab();
    window.click("Copy");
    window.see("WindowFocused(true), Copy");
    window.send(Event::MouseMoved(egui::vec2(3.0, 4.0)));
    window.see("MouseMoved([3.0 4.0])");
    window.send(Event::PasteImage(egui::ColorImage::filled([5, 4], egui::Color32::RED).into()));
    window.see("an image of [5, 4]");
    for (focused, expected) in
        [(false, "4], WindowFocused(false)"), (true, "false), WindowFocused(true)")]
    {
        window.ui.input_mut().focused = focused;
        window.see(expected);
    }
    window.ui.input_mut().system_theme = Some(egui::Theme::Light);
    window.see("system Some(Light)");
}

#[test]
fn a_tab_copies_an_image_and_renames_and_closes_itself() {
    let (_home, mut window) = open_requests_tab();
    window.click("Copy image");
    let copy = OutputCommand::CopyImage(egui::ColorImage::filled([3, 2], egui::Color32::RED));
    window.until("the image", |window| window.commands.contains(&copy));
    window.click("Rename");
    window.see("Close Renamed");
    window.click("Leave");
    window.until("the tab to close", |window| window.tabs() == ["Gallery"]);
}

#[test]
fn a_tab_reads_the_clipboard_only_after_a_gesture() {
    let manifest =
        json!({"id": "nosy", "parts": [{"id": "Tab", "exports": [contract("tabshell.tab")]}]});
    let fake_plugin = FakePlugin::serving(manifest, |line, name, draw| {
        if name == "draw" {
            let commands = json!([{"type": "request_paste"}]);
            line.send(json!({"frame": {"instance": draw["instance"], "commands": commands}}));
        }
    });
    let home = TestHome::with(&[]);
    home.write("app/plugins/nosy.so", fake_plugin.library());
    let mut window = Window::open(&home);
    window.until("the refusal", |window| {
        assert!(!asks_to_paste(window));
        home.log().contains("the clipboard was not read")
    });
    let pos = [300.0; 2].into();
    let button = egui::PointerButton::Primary;
    let modifiers = Modifiers::NONE;
    window.ui.event(Event::PointerButton { pos, button, pressed: true, modifiers });
    window.until("the paste", asks_to_paste);
}

#[cfg(unix)] // Nothing is enforced on Windows.
#[test]
fn a_sandboxed_tab_writes_the_clipboard_only_after_a_gesture() {
    let manifest =
        json!({"id": "pushy", "parts": [{"id": "Tab", "exports": [contract("tabshell.tab")]}]});
    let fake_plugin = FakePlugin::serving(manifest, |line, name, draw| {
        if name == "draw" {
            // The refused paste is logged, which shows that the copy has been handled.
            let commands = json!([{"type": "copy", "text": "bait"}, {"type": "request_paste"}]);
            line.send(json!({"frame": {"instance": draw["instance"], "commands": commands}}));
        }
    });
    let copies = |window: &Window| {
        let commands = &window.ui.output().platform_output.commands;
        commands.contains(&egui::OutputCommand::CopyText("bait".into()))
    };
    let home = TestHome::with(&[]);
    home.write("app/plugins/pushy.so", fake_plugin.library_declaring(&json!({"network": true})));
    let mut window = Window::open(&home);
    window.until("the refusal", |window| {
        assert!(!copies(window));
        home.log().contains("the clipboard was not read")
    });
    let pos = [300.0; 2].into();
    let button = egui::PointerButton::Primary;
    let modifiers = Modifiers::NONE;
    window.ui.event(Event::PointerButton { pos, button, pressed: true, modifiers });
    window.until("the copy", copies);
}

#[test]
fn log_and_tracing_keep_their_levels_and_an_unsupported_command_is_logged_once() {
    let (home, mut window) = open_requests_tab();
    for name in ["Maximise", "Maximise", "Log"] {
        window.click(name);
    }
    window.until("the log", |_| home.log().contains("by tracing answer=42"));
    let log = home.log().to_lowercase();
    let lines = |text| Vec::from_iter(log.lines().filter(|line| line.contains(text)));
    assert_has(lines("by log")[0], "error");
    assert_has(lines("by tracing")[0], "warn");
    assert_eq!(lines("does not support viewportcommand::maximized").len(), 1);
    assert!(lines("too fine").is_empty());
}

#[test]
fn a_scroll_position_survives_restarts_and_is_stored_separately_from_state() {
    let home = TestHome::with(&["widgets"]);
    let mut window = Window::open(&home);
    window.control("Row 1").hover();
    window.send(wheel(-200.0));
    window.see("scrolled");
    let file = home.data(&format!(
        "memory/widgets/{}.1.json",
        tab_host::store::file_names::file_name("Widgets")
    ));
    let has_offset = |text: String| text.contains("y:200.") || text.contains("y:199.");
    window.until("the memory", |_| std::fs::read_to_string(&file).is_ok_and(has_offset));

    let before = window.pid("widgets");
    window.host.restart("widgets");
    window.until("a new helper", |window| ![None, before].contains(&window.pid("widgets")));
    window.click("Count");
    window.see("1 clicks");
    assert!(window.shows("scrolled"));
    drop(window);
    Window::open(&home).see("scrolled");
    assert_eq!(home.state("widgets"), json!({"Widgets": {"clicks": 1, "text": ""}}));

    home.write(&file, r#"{"format": 1, "data": "of another egui"}"#);
    Window::open(&home).see("at the top");
}

#[cfg(unix)] // It drives X11.
#[test]
fn a_real_window_gives_a_tab_a_screenshot_of_itself() {
    let home = TestHome::with(&["gallery"]);
    let display = Display::start();
    let _app = display.spawn(&mut home.command(&[]));
    display.await_pixel(630, 80, [1, 200, 3]);
    display.click(40, 56);
    wait_until("the screenshot", || home.log().contains("screenshot of"));
    assert_has(home.log(), "screenshot of [1200, 719], with #01_C8_03_FF");
}
